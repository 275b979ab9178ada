export { entryOf, type Notation } from './entries.js';
export * from './notations.js';
export { EXACT_JSON } from './read.js';
export { select } from './selection.js';
export { invalidOption, parseV2Url } from './url.js';
export { v2AddressOf as addressOf } from './values.js';
export { VERBOSE_JSON } from './verbose-json.js';
export * from './xml.js';
