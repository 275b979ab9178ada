import type { SetOptions } from '#config';

/** The options of a set that the config does not mention. */
export const DEFAULT_SET_OPTIONS: SetOptions = { rename: {}, hide: false, readOnly: false, access: {} };
