/**
 * `laneway.send(type, payload, lane)`, for `text`, `json` and `jsonb` payloads. Only a worker can work out a
 * command's lane, so it lands in the inbox. It runs as its owner: a role needs `execute` and nothing else.
 */
export const SEND_FUNCTION = `
  create function laneway.send(type text, payload json, lane text default null) returns uuid
  language plpgsql security definer set search_path = pg_catalog, pg_temp as $$
  declare
    -- A version 7 UUID, like the gateway's: milliseconds first, so that ids sort by age.
    new_id uuid := lpad(to_hex(floor(extract(epoch from clock_timestamp()) * 1000)::bigint), 12, '0')
      || '7' || substr(replace(gen_random_uuid()::text, '-', ''), 14);
  begin
    if coalesce(send.type, '') = '' then
      raise exception 'laneway.send needs a command type' using errcode = 'invalid_parameter_value';
    end if;
    if length(send.lane) not between 1 and 512 then
      raise exception 'A lane''s name has 1 to 512 characters' using errcode = 'invalid_parameter_value';
    end if;
    insert into laneway.commands (id, type, payload, lane, lane_id, place, caller, owner)
    values (
      new_id, send.type, coalesce(send.payload, 'null'), send.lane, '00000000-0000-0000-0000-000000000000',
      'inbox', '{"sub":"laneway:sql","roles":["admin"]}', 'laneway:sql'
    );
    perform pg_notify('laneway_inbox', '');
    return new_id;
  end $$;

  create function laneway.send(type text, payload jsonb, lane text default null) returns uuid
  language sql return laneway.send(type, payload::json, lane);

  create function laneway.send(type text, payload text, lane text default null) returns uuid
  language sql return laneway.send(type, payload::json, lane);

  revoke execute on function laneway.send(text, json, text) from public;
`;
