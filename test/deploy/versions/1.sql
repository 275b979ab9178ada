SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

CREATE SCHEMA laneway;

CREATE TYPE laneway.place AS ENUM (
    'inbox',
    'line',
    'head',
    'aside'
);

CREATE TYPE laneway.state AS ENUM (
    'queued',
    'retrying',
    'applied',
    'rejected',
    'poisoned',
    'dropped',
    'cancelled'
);

CREATE FUNCTION laneway.refuse_lost_run() RETURNS boolean
    LANGUAGE plpgsql
    AS $$
  begin
    raise exception 'The command has changed since this transaction took it up' using errcode = 'LW001';
  end $$;

CREATE FUNCTION laneway.send(type text, payload json, lane text DEFAULT NULL::text) RETURNS uuid
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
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

CREATE FUNCTION laneway.send(type text, payload jsonb, lane text DEFAULT NULL::text) RETURNS uuid
    LANGUAGE sql
    RETURN laneway.send(type, (payload)::json, lane);

CREATE FUNCTION laneway.send(type text, payload text, lane text DEFAULT NULL::text) RETURNS uuid
    LANGUAGE sql
    RETURN laneway.send(type, (payload)::json, lane);

SET default_tablespace = '';

SET default_table_access_method = heap;

CREATE TABLE laneway.activity (
    step integer NOT NULL,
    at timestamp with time zone NOT NULL,
    kind text NOT NULL,
    band smallint NOT NULL,
    count double precision NOT NULL,
    CONSTRAINT activity_kind_check CHECK ((kind = ANY (ARRAY['accepted'::text, 'applied'::text, 'rejected'::text, 'failed'::text])))
);

CREATE TABLE laneway.activity_mark (
    only_row boolean DEFAULT true NOT NULL,
    at timestamp with time zone NOT NULL,
    seen pg_snapshot NOT NULL,
    "position" bigint NOT NULL,
    CONSTRAINT activity_mark_only_row_check CHECK (only_row)
);

CREATE SEQUENCE laneway.positions
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

CREATE TABLE laneway.commands (
    id uuid NOT NULL,
    "position" bigint DEFAULT nextval('laneway.positions'::regclass) NOT NULL,
    accepted_at timestamp with time zone DEFAULT clock_timestamp() NOT NULL,
    lane_id uuid NOT NULL,
    state laneway.state DEFAULT 'queued'::laneway.state NOT NULL,
    place laneway.place,
    type text NOT NULL,
    payload json NOT NULL,
    caller json NOT NULL,
    owner text NOT NULL,
    built_in boolean DEFAULT false NOT NULL,
    batchable boolean DEFAULT false NOT NULL,
    needs uuid[],
    request_key uuid,
    request_id text,
    traceparent text,
    awaited boolean DEFAULT false NOT NULL,
    lane text,
    lane_owner text,
    halts boolean DEFAULT false NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    attempts_before_replay integer DEFAULT 0 NOT NULL,
    setbacks integer DEFAULT 0 NOT NULL,
    mishaps integer DEFAULT 0 NOT NULL,
    suspect boolean DEFAULT false NOT NULL,
    due_at timestamp with time zone,
    run uuid,
    lease_until timestamp with time zone,
    history jsonb,
    result json,
    error jsonb,
    finished_at timestamp with time zone,
    outcome_xid xid8,
    cause text,
    replays integer DEFAULT 0 NOT NULL,
    automatic_replays integer DEFAULT 0 NOT NULL,
    original_payload json,
    actions jsonb,
    notice_due_at timestamp with time zone,
    notice_tries integer DEFAULT 0 NOT NULL
)
WITH (autovacuum_vacuum_scale_factor='0.02', autovacuum_vacuum_threshold='10000');

CREATE VIEW laneway.admin_commands AS
 SELECT c.id,
    c.type,
    c.lane,
        CASE
            WHEN ((c.place = ANY (ARRAY['line'::laneway.place, 'aside'::laneway.place])) AND (EXISTS ( SELECT
               FROM laneway.commands head
              WHERE ((head.place = 'head'::laneway.place) AND (head.lane_id = c.lane_id) AND (head.state = ANY (ARRAY['retrying'::laneway.state, 'poisoned'::laneway.state])))
             OFFSET 0
             LIMIT 1))) THEN 'held'::text
            ELSE (c.state)::text
        END AS state,
    c.payload,
    c.attempts,
    COALESCE(c.history, '[]'::jsonb) AS history,
    c.result,
    c.error,
    c.accepted_at AS "acceptedAt",
    c.finished_at AS "finishedAt",
    (c.run IS NOT NULL) AS running,
    (c.place IS NOT NULL) AS "inLane",
        CASE
            WHEN (c.state = 'retrying'::laneway.state) THEN c.due_at
            ELSE NULL::timestamp with time zone
        END AS "nextAttemptAt",
    c.owner AS caller,
    c.lane_owner AS "laneOwner",
    c."position",
    c.cause,
    c.original_payload AS "originalPayload",
    COALESCE(c.actions, '[]'::jsonb) AS actions
   FROM laneway.commands c;

CREATE TABLE laneway.errors (
    id bigint NOT NULL,
    fingerprint text NOT NULL,
    source text NOT NULL,
    type text,
    message text NOT NULL,
    stack text,
    url text,
    line integer,
    "column" integer,
    caller text,
    command_id text,
    request_ids text[] NOT NULL,
    count bigint NOT NULL,
    first_seen_at timestamp with time zone DEFAULT now() NOT NULL,
    last_seen_at timestamp with time zone DEFAULT now() NOT NULL
);

CREATE VIEW laneway.admin_errors AS
 SELECT errors.id,
    errors.source,
    errors.type,
    errors.message,
    errors.stack,
    errors.url,
    errors.line,
    errors."column",
    errors.caller,
    errors.command_id AS "commandId",
    errors.request_ids[1] AS "requestId",
    errors.request_ids AS "requestIds",
    errors.count,
    errors.first_seen_at AS "firstSeenAt",
    errors.last_seen_at AS "lastSeenAt"
   FROM laneway.errors;

CREATE TABLE laneway.halted_lanes (
    lane_id uuid NOT NULL,
    lane text NOT NULL,
    lane_owner text NOT NULL,
    command_id uuid NOT NULL,
    halted_at timestamp with time zone DEFAULT now() NOT NULL
);

CREATE TABLE laneway.pauses (
    lane text,
    lane_owner text,
    paused_by text NOT NULL,
    paused_at timestamp with time zone DEFAULT now() NOT NULL
);

CREATE VIEW laneway.admin_lanes AS
 WITH busy AS (
         SELECT commands.lane,
            commands.lane_owner,
            (count(*) FILTER (WHERE (commands.place <> 'head'::laneway.place)))::integer AS waiting,
            min(commands.accepted_at) AS oldest,
            (min((commands.id)::text) FILTER (WHERE (commands.place = 'head'::laneway.place)))::uuid AS head,
            min(commands.state) FILTER (WHERE (commands.place = 'head'::laneway.place)) AS head_state
           FROM laneway.commands
          WHERE ((commands.place = ANY (ARRAY['line'::laneway.place, 'aside'::laneway.place, 'head'::laneway.place])) AND (commands.lane IS NOT NULL))
          GROUP BY commands.lane, commands.lane_owner
        ), known AS (
         SELECT sources.lane,
            sources.lane_owner,
            max(sources.waiting) AS waiting,
            min(sources.oldest) AS oldest,
            (min((sources.head)::text))::uuid AS head,
            min(sources.head_state) AS head_state,
            (min((sources.halted_by)::text))::uuid AS halted_by
           FROM ( SELECT busy.lane,
                    busy.lane_owner,
                    busy.waiting,
                    busy.oldest,
                    busy.head,
                    busy.head_state,
                    NULL::uuid AS halted_by
                   FROM busy
                UNION ALL
                 SELECT halted_lanes.lane,
                    halted_lanes.lane_owner,
                    0,
                    NULL::timestamp with time zone,
                    NULL::uuid,
                    NULL::laneway.state,
                    halted_lanes.command_id
                   FROM laneway.halted_lanes
                UNION ALL
                 SELECT pauses.lane,
                    pauses.lane_owner,
                    0,
                    NULL::timestamp with time zone,
                    NULL::uuid,
                    NULL::laneway.state,
                    NULL::uuid
                   FROM laneway.pauses
                  WHERE (pauses.lane IS NOT NULL)) sources
          GROUP BY sources.lane, sources.lane_owner
        )
 SELECT (json_build_array(k.lane, k.lane_owner))::text AS id,
    k.lane,
    k.lane_owner AS owner,
        CASE
            WHEN (k.halted_by IS NOT NULL) THEN 'halted'::text
            WHEN (pause.paused_at IS NOT NULL) THEN 'paused'::text
            WHEN (k.head_state = 'poisoned'::laneway.state) THEN 'blocked'::text
            WHEN (k.head_state = 'retrying'::laneway.state) THEN 'retrying'::text
            ELSE 'active'::text
        END AS state,
    k.head,
    k.waiting,
    k.oldest AS "oldestAcceptedAt",
    k.halted_by AS "haltedBy",
    pause.paused_by AS "pausedBy",
    pause.paused_at AS "pausedAt"
   FROM (known k
     LEFT JOIN LATERAL ( SELECT p.lane,
            p.lane_owner,
            p.paused_by,
            p.paused_at
           FROM laneway.pauses p
          WHERE ((p.lane = k.lane) AND ((p.lane_owner IS NULL) OR (p.lane_owner = k.lane_owner)))
         LIMIT 1) pause ON (true));

CREATE VIEW laneway.admin_poison AS
 SELECT c.id,
    c.type,
    c.lane,
    (c.state)::text AS state,
    c.payload,
    c.attempts,
    COALESCE(c.history, '[]'::jsonb) AS history,
    c.error,
    c.accepted_at AS "acceptedAt",
    c.finished_at AS "finishedAt",
    c.owner AS caller,
    c.lane_owner AS "laneOwner",
    c."position",
    c.cause,
    (c.place IS NOT NULL) AS "blocksLane",
    ( SELECT (count(*))::integer AS count
           FROM laneway.commands behind
          WHERE ((c.place = 'head'::laneway.place) AND (behind.place = ANY (ARRAY['line'::laneway.place, 'aside'::laneway.place])) AND (behind.lane_id = c.lane_id))) AS held,
    c.original_payload AS "originalPayload",
    COALESCE(c.actions, '[]'::jsonb) AS actions
   FROM laneway.commands c
  WHERE (c.state = 'poisoned'::laneway.state);

ALTER TABLE laneway.errors ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME laneway.errors_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);

CREATE TABLE laneway.migrations (
    id integer NOT NULL,
    "timestamp" bigint NOT NULL,
    name character varying NOT NULL
);

CREATE SEQUENCE laneway.migrations_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE laneway.migrations_id_seq OWNED BY laneway.migrations.id;

CREATE TABLE laneway.requests (
    key uuid NOT NULL,
    fingerprint uuid NOT NULL,
    command_ids uuid[] NOT NULL
);

CREATE TABLE laneway.user_migrations (
    id integer NOT NULL,
    "timestamp" bigint NOT NULL,
    name character varying NOT NULL
);

CREATE SEQUENCE laneway.user_migrations_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE laneway.user_migrations_id_seq OWNED BY laneway.user_migrations.id;

CREATE TABLE laneway.workers (
    id uuid NOT NULL,
    types text[] NOT NULL,
    alive_until timestamp with time zone NOT NULL
);

CREATE TABLE public."Steps" (
    "Id" integer NOT NULL,
    "Name" text NOT NULL
);

CREATE SEQUENCE public."Steps_Id_seq"
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE public."Steps_Id_seq" OWNED BY public."Steps"."Id";

ALTER TABLE ONLY laneway.migrations ALTER COLUMN id SET DEFAULT nextval('laneway.migrations_id_seq'::regclass);

ALTER TABLE ONLY laneway.user_migrations ALTER COLUMN id SET DEFAULT nextval('laneway.user_migrations_id_seq'::regclass);

ALTER TABLE ONLY public."Steps" ALTER COLUMN "Id" SET DEFAULT nextval('public."Steps_Id_seq"'::regclass);

INSERT INTO laneway.activity_mark VALUES (true, '2026-12-24 18:31:10+00', '727:727:', 0);

INSERT INTO laneway.commands VALUES ('01a2a952-571c-7002-a6cd-eb050a2786bc', 6, '2026-12-24 18:31:15.492686+00', '23bcab7a-e9ef-97e9-6660-43447f5b6968', 'queued', 'aside', 'Step', '{"name":"blocked 2"}', '{"sub":"local","roles":["admin"]}', 'local', false, false, NULL, NULL, '07eb1c6b-c698-4389-a784-31c5fd7060eb', NULL, false, 'blocked', NULL, false, 0, 0, 0, 0, false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL, 0);
INSERT INTO laneway.commands VALUES ('01a2a952-571c-7003-ad82-c41edd1bd5fd', 7, '2026-12-24 18:31:15.492686+00', '23bcab7a-e9ef-97e9-6660-43447f5b6968', 'queued', 'aside', 'Step', '{"name":"blocked 3"}', '{"sub":"local","roles":["admin"]}', 'local', false, false, NULL, NULL, '07eb1c6b-c698-4389-a784-31c5fd7060eb', NULL, false, 'blocked', NULL, false, 0, 0, 0, 0, false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL, 0);
INSERT INTO laneway.commands VALUES ('01a2a952-571d-7004-aa82-ff817b5cd133', 13, '2026-12-24 18:31:15.492686+00', '30a70ec2-e154-3266-fdf8-c3d3507853a3', 'queued', 'aside', 'Step', '{"name":"running 2"}', '{"sub":"local","roles":["admin"]}', 'local', false, false, NULL, NULL, '07eb1c6b-c698-4389-a784-31c5fd7060eb', NULL, false, 'running', NULL, false, 0, 0, 0, 0, false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL, 0);
INSERT INTO laneway.commands VALUES ('01a2a952-571d-7003-b5a1-c2949f1c77c0', 12, '2026-12-24 18:31:15.492686+00', '30a70ec2-e154-3266-fdf8-c3d3507853a3', 'queued', 'head', 'Step', '{"name":"running 1","fate":"hangs"}', '{"sub":"local","roles":["admin"]}', 'local', false, false, NULL, NULL, '07eb1c6b-c698-4389-a784-31c5fd7060eb', NULL, false, 'running', NULL, false, 1, 0, 0, 0, false, NULL, 'a086b0ec-8f85-4e70-822f-832431fd5bfe', '2026-12-24 18:31:19.839646+00', NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL, 0);
INSERT INTO laneway.commands VALUES ('01a2a952-571d-7002-8c49-22f25cd002e3', 11, '2026-12-24 18:31:15.492686+00', '53271dd9-a5ad-c34f-435d-e4b8751be3c9', 'queued', 'aside', 'Step', '{"name":"retrying 2"}', '{"sub":"local","roles":["admin"]}', 'local', false, false, NULL, NULL, '07eb1c6b-c698-4389-a784-31c5fd7060eb', NULL, false, 'retrying', NULL, false, 0, 0, 0, 0, false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL, 0);
INSERT INTO laneway.commands VALUES ('01a2a952-571c-7001-ae9f-0527c803369c', 5, '2026-12-24 18:31:15.492686+00', '23bcab7a-e9ef-97e9-6660-43447f5b6968', 'poisoned', 'head', 'Step', '{"name":"blocked 1","fate":"fails"}', '{"sub":"local","roles":["admin"]}', 'local', false, false, NULL, NULL, '07eb1c6b-c698-4389-a784-31c5fd7060eb', NULL, false, 'blocked', NULL, false, 1, 0, 0, 0, false, NULL, NULL, NULL, '[{"at": "2026-12-24T18:31:17.877Z", "cycle": 1, "error": {"code": "HandlerFailed", "status": 500, "details": [], "message": "blocked 1 failed."}, "attempt": 1}]', NULL, '{"code": "HandlerFailed", "status": 500, "details": [], "message": "blocked 1 failed."}', '2026-12-24 18:31:17.877305+00', '759', 'Step: blocked # failed.', 0, 0, NULL, NULL, NULL, 1);
INSERT INTO laneway.commands VALUES ('01a2a952-571c-7000-9581-22aec506404d', 4, '2026-12-24 18:31:15.492686+00', 'f6348d40-176b-9160-733e-df492eea232f', 'queued', 'head', 'Step', '{"name":"paused 1"}', '{"sub":"local","roles":["admin"]}', 'local', false, false, NULL, NULL, '07eb1c6b-c698-4389-a784-31c5fd7060eb', NULL, false, 'paused', NULL, false, 0, 0, 0, 0, false, '2026-12-24 18:31:17.927481+00', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL, 0);
INSERT INTO laneway.commands VALUES ('01a2a952-571d-7001-a21e-d30854985e94', 10, '2026-12-24 18:31:15.492686+00', '53271dd9-a5ad-c34f-435d-e4b8751be3c9', 'retrying', 'head', 'Patient', '{"name":"retrying 1","fate":"fails"}', '{"sub":"local","roles":["admin"]}', 'local', false, false, NULL, NULL, '07eb1c6b-c698-4389-a784-31c5fd7060eb', NULL, false, 'retrying', NULL, false, 1, 0, 0, 0, false, '2026-12-24 18:32:17.957805+00', NULL, NULL, '[{"at": "2026-12-24T18:31:17.957Z", "cycle": 1, "error": {"code": "HandlerFailed", "status": 500, "details": [], "message": "retrying 1 failed."}, "attempt": 1}]', NULL, '{"code": "HandlerFailed", "status": 500, "details": [], "message": "retrying 1 failed."}', NULL, NULL, NULL, 0, 0, NULL, NULL, NULL, 0);
INSERT INTO laneway.commands VALUES ('01a2a952-5709-7000-99b9-0457cc675cae', 1, '2026-12-24 18:31:15.474011+00', '7250bd6d-10fb-2cd0-8b8b-6e4903be6019', 'applied', NULL, 'Step', '{"name":"applied 1"}', '{"sub":"local","roles":["admin"]}', 'local', false, false, NULL, 'da5bd6e6-2652-1308-48da-c6bdd7c358e4', 'e50b1acd-1c9a-4c20-b7bf-447c17886fe9', NULL, false, 'applied', NULL, false, 1, 0, 0, 0, false, NULL, NULL, NULL, NULL, '{"name":"applied 1"}', NULL, '2026-12-24 18:31:18.03189+00', '783', NULL, 0, 0, NULL, NULL, NULL, 0);
INSERT INTO laneway.commands VALUES ('01a2a952-571b-7000-a642-2cc3a9cc5adb', 2, '2026-12-24 18:31:15.492686+00', 'b6828152-c78e-c09e-56f2-8201ce1d89ec', 'rejected', NULL, 'Step', '{"name":"refused 1","fate":"refused"}', '{"sub":"local","roles":["admin"]}', 'local', false, false, NULL, NULL, '07eb1c6b-c698-4389-a784-31c5fd7060eb', NULL, false, 'refused', NULL, false, 1, 0, 0, 0, false, NULL, NULL, NULL, '[{"at": "2026-12-24T18:31:18.043Z", "cycle": 1, "error": {"code": "Refused", "status": 422, "details": [], "message": "refused 1 is refused."}, "attempt": 1}]', NULL, '{"code": "Refused", "status": 422, "details": [], "message": "refused 1 is refused."}', '2026-12-24 18:31:18.043869+00', '787', NULL, 0, 0, NULL, NULL, NULL, 0);
INSERT INTO laneway.commands VALUES ('01a2a952-572f-7000-b3f7-026b1badd54a', 14, '2026-12-24 18:31:15.504196+00', '809e3756-a93a-1ebb-8caa-9af6a50d4745', 'rejected', NULL, 'Step', '{"name":"halted 1","fate":"refused"}', '{"sub":"local","roles":["admin"]}', 'local', false, false, NULL, NULL, 'd8f75eab-ae07-4585-8aeb-24d22eaa48bf', NULL, false, 'halted', 'local', true, 1, 0, 0, 0, false, NULL, NULL, NULL, '[{"at": "2026-12-24T18:31:18.050Z", "cycle": 1, "error": {"code": "Refused", "status": 422, "details": [], "message": "halted 1 is refused."}, "attempt": 1}]', NULL, '{"code": "Refused", "status": 422, "details": [], "message": "halted 1 is refused."}', '2026-12-24 18:31:18.050183+00', '788', NULL, 0, 0, NULL, NULL, NULL, 0);
INSERT INTO laneway.commands VALUES ('01a2a952-571b-7001-8f93-d8ccde6aa3e4', 3, '2026-12-24 18:31:15.492686+00', 'f3d00baa-b239-847b-9906-97b70304460a', 'dropped', NULL, 'Droppable', '{"name":"dropped 1","fate":"fails"}', '{"sub":"local","roles":["admin"]}', 'local', false, false, NULL, NULL, '07eb1c6b-c698-4389-a784-31c5fd7060eb', NULL, false, 'dropped', NULL, false, 1, 0, 0, 0, false, NULL, NULL, NULL, '[{"at": "2026-12-24T18:31:18.053Z", "cycle": 1, "error": {"code": "HandlerFailed", "status": 500, "details": [], "message": "dropped 1 failed."}, "attempt": 1}]', NULL, '{"code": "HandlerFailed", "status": 500, "details": [], "message": "dropped 1 failed."}', '2026-12-24 18:31:18.053714+00', '789', NULL, 0, 0, NULL, NULL, NULL, 0);
INSERT INTO laneway.commands VALUES ('01a2a952-572f-7001-b17c-495fcc19fb5e', 15, '2026-12-24 18:31:15.504196+00', '809e3756-a93a-1ebb-8caa-9af6a50d4745', 'cancelled', NULL, 'Step', '{"name":"halted 2"}', '{"sub":"local","roles":["admin"]}', 'local', false, false, NULL, NULL, 'd8f75eab-ae07-4585-8aeb-24d22eaa48bf', NULL, false, 'halted', 'local', true, 0, 0, 0, 0, false, NULL, NULL, NULL, NULL, NULL, '{"code": "LaneHalted", "status": 409, "target": "lane", "details": [], "message": "The lane ''halted'' is halted, because one of its commands was refused. Use a new lane."}', '2026-12-24 18:31:18.065338+00', '788', NULL, 0, 0, NULL, NULL, NULL, 0);
INSERT INTO laneway.commands VALUES ('01a2a952-571d-7000-a1ae-2ab4c0fc958f', 9, '2026-12-24 18:31:15.492686+00', 'dc4b65e7-8f44-acac-bfd6-f00ccda89830', 'applied', NULL, 'Step', '{"name":"moved 2"}', '{"sub":"local","roles":["admin"]}', 'local', false, false, NULL, NULL, '07eb1c6b-c698-4389-a784-31c5fd7060eb', NULL, false, 'moved', NULL, false, 1, 0, 0, 0, false, NULL, NULL, NULL, NULL, '{"name":"moved 2"}', NULL, '2026-12-24 18:31:18.085892+00', '795', NULL, 0, 0, NULL, NULL, NULL, 0);
INSERT INTO laneway.commands VALUES ('01a2a952-571c-7004-9e39-9afb4420d94f', 8, '2026-12-24 18:31:15.492686+00', 'dc4b65e7-8f44-acac-bfd6-f00ccda89830', 'poisoned', NULL, 'Movable', '{"name":"moved 1","fate":"fails"}', '{"sub":"local","roles":["admin"]}', 'local', false, false, NULL, NULL, '07eb1c6b-c698-4389-a784-31c5fd7060eb', NULL, false, 'moved', NULL, false, 1, 0, 0, 0, false, NULL, NULL, NULL, '[{"at": "2026-12-24T18:31:18.043Z", "cycle": 1, "error": {"code": "HandlerFailed", "status": 500, "details": [], "message": "moved 1 failed."}, "attempt": 1}]', NULL, '{"code": "HandlerFailed", "status": 500, "details": [], "message": "moved 1 failed."}', '2026-12-24 18:31:18.0432+00', '786', 'Movable: moved # failed.', 0, 0, NULL, NULL, NULL, 1);
INSERT INTO laneway.commands VALUES ('01a2a952-61db-7000-81c6-4ef102330f64', 16, '2026-12-24 18:31:18.237212+00', 'eab5770e-4547-2294-cb7a-02004b1899fd', 'queued', 'line', 'Steps.create', '{"values":{"Name":"queued 1"}}', '{"sub":"local","roles":["admin"]}', 'local', true, true, NULL, NULL, 'd8914347-8d1e-4eb7-b2fa-1791ab3a749d', NULL, false, 'queued', 'local', false, 0, 0, 0, 0, false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL, 0);
INSERT INTO laneway.commands VALUES ('01a2a952-61dc-7000-8b57-5d41f8032e3b', 17, '2026-12-24 18:31:18.237212+00', 'eab5770e-4547-2294-cb7a-02004b1899fd', 'queued', 'line', 'Steps.create', '{"values":{"Name":{"$result":"01a2a952-61db-7000-81c6-4ef102330f64/Name"}}}', '{"sub":"local","roles":["admin"]}', 'local', true, false, '{01a2a952-61db-7000-81c6-4ef102330f64}', NULL, 'd8914347-8d1e-4eb7-b2fa-1791ab3a749d', NULL, false, 'queued', 'local', false, 0, 0, 0, 0, false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL, 0);
INSERT INTO laneway.commands VALUES ('01a2a952-622a-7c52-9c64-b3bb1baecb2b', 18, '2026-12-24 18:31:18.315284+00', '00000000-0000-0000-0000-000000000000', 'queued', 'inbox', 'Step', '{"name": "inbox 1"}', '{"sub":"laneway:sql","roles":["admin"]}', 'laneway:sql', false, false, NULL, NULL, NULL, NULL, false, NULL, NULL, false, 0, 0, 0, 0, false, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, NULL, NULL, NULL, 0);

INSERT INTO laneway.halted_lanes VALUES ('809e3756-a93a-1ebb-8caa-9af6a50d4745', 'halted', 'local', '01a2a952-572f-7000-b3f7-026b1badd54a', '2026-12-24 18:31:18.048311+00');

INSERT INTO laneway.migrations VALUES (1, 1797811200000, 'CreateJournal1797811200000');
INSERT INTO laneway.migrations VALUES (2, 1797811200001, 'CreateErrorLog1797811200001');

INSERT INTO laneway.pauses VALUES ('paused', NULL, 'local', '2026-12-24 18:31:15.456235+00');

INSERT INTO laneway.requests VALUES ('da5bd6e6-2652-1308-48da-c6bdd7c358e4', '72b8d85e-0731-b329-c7cd-3ad2c9a201fc', '{01a2a952-5709-7000-99b9-0457cc675cae}');

INSERT INTO laneway.user_migrations VALUES (1, 1700000000000, 'CreateSteps1700000000000');

INSERT INTO laneway.workers VALUES ('8cf89a21-6192-463b-b585-fb53db96bac4', '{Step,Patient,Movable,Droppable}', '2026-12-24 18:31:19.750742+00');

INSERT INTO public."Steps" VALUES (1, 'applied 1');
INSERT INTO public."Steps" VALUES (2, 'moved 2');

SELECT pg_catalog.setval('laneway.errors_id_seq', 2, true);

SELECT pg_catalog.setval('laneway.migrations_id_seq', 2, true);

SELECT pg_catalog.setval('laneway.positions', 18, true);

SELECT pg_catalog.setval('laneway.user_migrations_id_seq', 1, true);

SELECT pg_catalog.setval('public."Steps_Id_seq"', 2, true);

ALTER TABLE ONLY laneway.migrations
    ADD CONSTRAINT "PK_8c82d7f526340ab734260ea46be" PRIMARY KEY (id);

ALTER TABLE ONLY laneway.user_migrations
    ADD CONSTRAINT "PK_be010264698236038a01fac8bf2" PRIMARY KEY (id);

ALTER TABLE ONLY laneway.activity_mark
    ADD CONSTRAINT activity_mark_pkey PRIMARY KEY (only_row);

ALTER TABLE ONLY laneway.activity
    ADD CONSTRAINT activity_pkey PRIMARY KEY (step, at, kind, band);

ALTER TABLE ONLY laneway.commands
    ADD CONSTRAINT commands_pkey PRIMARY KEY (id) WITH (fillfactor='45');

ALTER TABLE ONLY laneway.errors
    ADD CONSTRAINT errors_fingerprint_key UNIQUE (fingerprint);

ALTER TABLE ONLY laneway.errors
    ADD CONSTRAINT errors_pkey PRIMARY KEY (id);

ALTER TABLE ONLY laneway.halted_lanes
    ADD CONSTRAINT halted_lanes_pkey PRIMARY KEY (lane_id);

ALTER TABLE ONLY laneway.pauses
    ADD CONSTRAINT pauses_lane_lane_owner_key UNIQUE NULLS NOT DISTINCT (lane, lane_owner);

ALTER TABLE ONLY laneway.requests
    ADD CONSTRAINT requests_pkey PRIMARY KEY (key);

ALTER TABLE ONLY laneway.workers
    ADD CONSTRAINT workers_pkey PRIMARY KEY (id);

ALTER TABLE ONLY public."Steps"
    ADD CONSTRAINT "Steps_pkey" PRIMARY KEY ("Id");

CREATE INDEX commands_due ON laneway.commands USING btree (due_at) WHERE ((place = 'head'::laneway.place) AND (due_at IS NOT NULL));

CREATE INDEX commands_in_lane ON laneway.commands USING btree (place, lane_id, "position") WHERE (place IS NOT NULL);

CREATE INDEX commands_needing ON laneway.commands USING btree (id) WHERE ((needs IS NOT NULL) AND (state = ANY (ARRAY['queued'::laneway.state, 'retrying'::laneway.state, 'poisoned'::laneway.state])));

CREATE INDEX commands_notices ON laneway.commands USING btree (notice_due_at) WHERE (notice_due_at IS NOT NULL);

CREATE UNIQUE INDEX commands_one_head ON laneway.commands USING btree (lane_id) WHERE (place = 'head'::laneway.place);

CREATE INDEX commands_outcomes ON laneway.commands USING btree (outcome_xid, "position") WHERE (outcome_xid IS NOT NULL);

CREATE INDEX commands_poisoned ON laneway.commands USING btree (cause, "position") WHERE (state = 'poisoned'::laneway.state);

CREATE INDEX commands_running ON laneway.commands USING btree (lease_until) WHERE (run IS NOT NULL);

REVOKE ALL ON FUNCTION laneway.send(type text, payload json, lane text) FROM PUBLIC;
