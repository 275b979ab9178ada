import type { Queryable } from '#database';

const FIRST_USER_OID = 16384;

// Every change to a catalogue row gives it a new xmin. Temporary tables come and go, and are left out.
// It is not prepared, because every service runs it, and a connection pooler may not keep statements.
const FINGERPRINT = `
  with tables as (
    select oid, xmin, relispartition from pg_class
    where oid >= ${FIRST_USER_OID} and relkind in ('r', 'p', 'v', 'm', 'f', 'c') and relpersistence <> 't'
  ), versions as (
    select xmin from tables
    union all select xmin from pg_attribute
      where attrelid = any(array(select oid from tables where not relispartition)) and attnum > 0
    union all select xmin from pg_index where indrelid in (select oid from tables)
    union all select xmin from pg_constraint where conrelid in (select oid from tables)
    union all select xmin from pg_trigger where tgrelid in (select oid from tables)
    union all select xmin from pg_rewrite where oid >= ${FIRST_USER_OID}
    union all select xmin from pg_proc where oid >= ${FIRST_USER_OID}
    union all select xmin from pg_type where oid >= ${FIRST_USER_OID} and typtype in ('d', 'e')
    union all select xmin from pg_description where objoid >= ${FIRST_USER_OID}
    union all select xmin from pg_enum
    union all select xmin from pg_policy
    union all select xmin from pg_namespace where not starts_with(nspname, 'pg_')
    union all select xmin from pg_auth_members
  )
  select count(*) || ':' || sum(hashtextextended(xmin::text, 0)) as fingerprint from versions`;

/** Text that changes whenever the schema, or a privilege on it, does. Far cheaper than reading the catalogue. */
export async function readFingerprint(database: Queryable): Promise<string | undefined> {
  const [row] = await database.query<{ fingerprint: string }>(FINGERPRINT);
  return row?.fingerprint;
}
