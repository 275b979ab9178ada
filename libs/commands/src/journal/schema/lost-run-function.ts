export const LOST_RUN = 'LW001';

/** Fails a transaction whose commands are no longer its own, so that a commit sent after it is skipped. */
export const LOST_RUN_FUNCTION = `
  create function laneway.refuse_lost_run() returns boolean language plpgsql as $$
  begin
    raise exception 'The command has changed since this transaction took it up' using errcode = '${LOST_RUN}';
  end $$;
`;
