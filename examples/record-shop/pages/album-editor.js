/* global document, Option */
import { client, fromTemplate, queue } from './shop.js';

const LABELS = { saved: 'Saved', dirty: 'Edited', saving: 'Saving…', failed: 'Not saved' };

/** Reads an album, or begins a new one where there is no id. Gives its form, and the autosave behind that. */
export async function openEditor(id) {
  const artists = await client.from('Artists').select('Id', 'Name').orderBy('Name').all();
  const albums = client.from('Albums').expand('Songs', (songs) => songs.orderBy('Track'));
  const album = id ? await albums.get(id) : { Title: 'Untitled', ArtistId: artists[0]?.Id, Songs: [] };
  const tracked = await client.track('Albums', album, { queue });
  const autosave = tracked.autosave({ delay: 600 });

  const form = fromTemplate('album-form');
  const part = (selector) => form.querySelector(selector);
  part('select').append(...artists.map(({ Id, Name }) => new Option(Name, Id)));

  /** Each input, with the entity that it edits and that entity's path from the album. */
  function inputs() {
    const within = (element, entity, path) =>
      [...element.querySelectorAll('[name]')].map((input) => ({ input, entity, path: path + input.name }));
    const songRows = [...part('.songs').children];
    return [
      ...within(part('.fields'), album, ''),
      ...songRows.flatMap((row, index) => within(row, album.Songs[index], `Songs/${index}/`)),
    ];
  }

  function showSongs() {
    const rows = album.Songs.map((song) => {
      const row = fromTemplate('song-row');
      row.querySelector('button').addEventListener('click', () => {
        album.Songs = album.Songs.filter((other) => other !== song);
        showSongs();
      });
      return row;
    });
    part('.songs').replaceChildren(...rows);
    autosave.changed();
    show();
  }

  function show() {
    const { state, error } = autosave;
    part('h2').textContent = album.Id ? `Album ${album.Id}` : 'New album';
    part('.state').textContent = LABELS[state];
    part('.state').dataset.state = state;
    const theirs = error?.conflict?.theirs;
    part('.conflict').hidden = !theirs;
    part('.conflict span').textContent = theirs
      ? `Someone else has changed “${theirs.Title}” meanwhile.`
      : '';
    part('.refusal').hidden = !error || !!theirs;
    part('.refusal').textContent = error?.message ?? '';
    for (const { input, entity, path } of inputs()) {
      input.ariaInvalid = String(error?.fields[path] !== undefined);
      if (input !== document.activeElement) input.value = entity[input.name] ?? '';
    }
  }

  form.addEventListener('input', ({ target }) => {
    const { entity } = inputs().find(({ input }) => input === target);
    const isNumber = target.type === 'number' || target.name === 'ArtistId';
    entity[target.name] = target.value === '' ? null : isNumber ? Number(target.value) : target.value;
    autosave.changed();
  });
  part('.add-song').addEventListener('click', () => {
    const Track = Math.max(0, ...album.Songs.map((song) => song.Track)) + 1;
    album.Songs.push({ Track, Title: 'Untitled' });
    showSongs();
    part('.songs li:last-child [name=Title]').select();
  });
  part('.conflict').addEventListener('click', ({ target }) => {
    if (!target.value) return;
    tracked.resolve(target.value);
    showSongs();
    autosave.flush().catch(show);
  });
  autosave.subscribe(show);
  showSongs();
  return { album, form, autosave };
}
