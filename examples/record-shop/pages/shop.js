/* global document */
// With a bundler, this is: import { createClient } from 'laneway/client';
import { createClient } from '/client.js';

export const client = createClient();
client.reportErrors();

/** Every save goes through this queue, so saves keep their order and survive a reload. */
export const queue = client.queue({
  storage: localStorage,
  name: 'record-shop',
  onError(error) {
    // An open editor still has what was refused. Nothing else does after a reload, so say what was lost.
    document.dispatchEvent(new CustomEvent('refused', { detail: error }));
    queue.reset();
  },
});

export function fromTemplate(id) {
  return document.getElementById(id).content.firstElementChild.cloneNode(true);
}
