/* global addEventListener, document, history, location */
import { openEditor } from './album-editor.js';
import { showAlbums, showGenres } from './album-list.js';
import { queue } from './shop.js';

const [status, notice, panel] = ['status', 'notice', 'editor'].map((id) => document.getElementById(id));
let editor;
let opened = 0;

function tell(message) {
  notice.hidden = !message;
  notice.textContent = message;
}

async function edit(id) {
  const turn = ++opened;
  editor?.autosave.stop();
  editor = undefined;
  panel.replaceChildren(
    Object.assign(document.createElement('p'), { className: 'empty', textContent: 'Loading…' }),
  );
  try {
    // An album that was read before the saves that wait would be out of date at once.
    await queue.drained().catch(() => undefined);
    const next = await openEditor(id);
    if (turn !== opened) return next.autosave.stop();
    editor = next;
    panel.replaceChildren(editor.form);
    editor.autosave.subscribe((state) => {
      if (state === 'saved' && editor === next) history.replaceState(null, '', `#${next.album.Id}`);
      if (state === 'saved') showAlbums();
    });
  } catch (error) {
    panel.firstChild.textContent = error.message;
  }
}

function followAddress() {
  const id = Number(location.hash.slice(1));
  if (id) edit(id);
  showAlbums();
}

queue.subscribe(({ pending, stalledBy }) => {
  const waiting = `${pending} ${pending === 1 ? 'change is' : 'changes are'} waiting`;
  const cause = stalledBy?.code === 'NetworkError' ? 'Offline.' : stalledBy?.message;
  status.textContent = pending === 0 ? 'Nothing waiting' : stalledBy ? `${cause} ${waiting}` : 'Saving…';
  status.dataset.state = pending === 0 ? 'saved' : stalledBy ? 'dirty' : 'saving';
});

document.addEventListener(
  'refused',
  ({ detail }) => editor || tell(`A change was not saved. ${detail.message}`),
);
document.getElementById('new-album').addEventListener('click', () => edit());
addEventListener('hashchange', () => {
  tell('');
  followAddress();
});
// What waits in the queue is in the storage, so only a refused edit or a failed storage would lose anything.
addEventListener('beforeunload', (event) => {
  const { pending, storageError } = queue.state;
  if (editor?.autosave.state === 'failed' || (pending > 0 && storageError)) event.preventDefault();
});

followAddress();
showGenres().catch((error) => tell(error.message));
