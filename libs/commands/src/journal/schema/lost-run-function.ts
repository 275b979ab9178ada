export const LOST_RUN = 'LW001';

/** Fails the transaction of an attempt that is no longer its worker's, so that a commit sent after it is skipped. */
export const LOST_RUN_FUNCTION = `
  create function laneway.refuse_lost_run() returns boolean language plpgsql as $$
  begin
    raise exception 'Another worker has taken this command over' using errcode = '${LOST_RUN}';
  end $$;
`;
