import { commandErrors } from './commands.js';
import { queryErrors } from './queries.js';
import { requestErrors } from './requests.js';
import { valueErrors } from './values.js';

/** Every error code with its HTTP status. Codes are public: add to them, never rename one. */
export const catalogue = { ...requestErrors, ...queryErrors, ...valueErrors, ...commandErrors } as const;

export type ErrorCode = keyof typeof catalogue;
