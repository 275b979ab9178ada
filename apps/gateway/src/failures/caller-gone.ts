/** Ends the work for a request whose connection has closed. There is nobody to answer, and nothing to log. */
export class CallerGone extends Error {}
