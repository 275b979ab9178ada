import type { Database } from '#database';
import type { Catalogue } from './catalogue.js';

function columnNames(table: string, numbers: string): string {
  return `array(
    select a.attname from unnest(${numbers}) with ordinality as listed (number, position)
    join pg_attribute a on a.attrelid = ${table} and a.attnum = listed.number
    order by listed.position)`;
}

function rows(query: string): string {
  return `array(select to_json(found.*) from (${query}) found)`;
}

const SERVED = `
  select c.oid, n.nspname, c.relname, c.relkind, c.relispopulated,
    has_schema_privilege(n.oid, 'usage') as reachable,
    array(select relid::oid from pg_partition_tree(c.oid) where level > 0) as partitions
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where n.nspname = any($1::text[]) and c.relkind in ('r', 'p', 'v', 'm', 'f') and not c.relispartition
    and not exists (
      select from pg_depend d where d.classid = 'pg_class'::regclass and d.objid = c.oid and d.deptype = 'e')`;

const COLUMNS = `
  select a.attname as name, a.atttypid as type, a.atttypmod as modifier, a.attnotnull as "notNull",
    a.atthasdef or a.attidentity <> '' as "hasDefault",
    a.attgenerated <> '' or a.attidentity = 'a' as "isGenerated",
    served.reachable and has_column_privilege(a.attrelid, a.attnum, 'select') as "isReadable",
    exists (
      select from pg_collation l where l.oid = a.attcollation and not l.collisdeterministic
    ) as "looseCollation",
    exists (
      select from pg_index i join pg_class x on x.oid = i.indexrelid join pg_am m on m.oid = x.relam
      where i.indrelid = a.attrelid and i.indkey[0] = a.attnum and i.indisvalid and i.indpred is null
        and m.amname = 'btree'
    ) as "isIndexed",
    (select pg_get_expr(adbin, adrelid) from pg_attrdef
      where a.atttypid = 'tsvector'::regtype and a.attgenerated <> '' and adrelid = a.attrelid and adnum = a.attnum
    ) as "searchExpression",
    col_description(a.attrelid, a.attnum) as comment
  from pg_attribute a where a.attrelid = served.oid and a.attnum > 0 and not a.attisdropped
  order by a.attnum`;

const UNIQUE_KEYS = `
  select i.indisprimary as "isPrimary",
    ${columnNames('i.indrelid', '(i.indkey::int2[])[0:i.indnkeyatts - 1]')} as columns
  from pg_index i
  where i.indrelid = served.oid and i.indisunique and i.indisvalid and i.indpred is null and i.indexprs is null
  order by i.indisprimary desc, i.indnkeyatts, i.indkey::int2[]`;

// An index over expressions names its columns only in pg_depend.
const CONSTRAINTS = `
  select k.conname as name, ${columnNames('k.conrelid', 'k.conkey')} as columns
  from pg_constraint k where k.conrelid = any(served.partitions || served.oid) and k.contype in ('c', 'f')
  union
  select (select relname from pg_class where oid = i.indexrelid), ${columnNames(
    'i.indrelid',
    `(i.indkey::int2[])[0:i.indnkeyatts - 1] || array(
      select distinct d.refobjsubid::int2 from pg_depend d
      where i.indexprs is not null and d.classid = 'pg_class'::regclass and d.objid = i.indexrelid
        and d.refobjid = i.indrelid and d.refobjsubid <> all(i.indkey::int2[]))`,
  )}
  from pg_index i where i.indrelid = any(served.partitions || served.oid) and (i.indisunique or i.indisexclusion)
  order by 1, 2`;

const PARTITIONS = `
  select n.nspname as schema, c.relname as name
  from pg_class c join pg_namespace n on n.oid = c.relnamespace
  where c.oid = any(served.partitions) order by 1, 2`;

const TABLES = `
  select oid as id, nspname as schema, relname as name, relkind not in ('r', 'p') as "isView",
    relispopulated as "isPopulated", obj_description(oid, 'pg_class') as comment,
    ${rows(COLUMNS)} as columns, ${rows(UNIQUE_KEYS)} as "uniqueKeys",
    ${rows(CONSTRAINTS)} as constraints, ${rows(PARTITIONS)} as partitions
  from served order by array_position($1::text[], nspname::text), relname`;

const TYPE_PARTS = `array_remove(
  array[t.typbasetype, case when t.typcategory = 'A' then t.typelem else 0 end]
    || array(select rngsubtype from pg_range where t.oid in (rngtypid, rngmultitypid))
    || array(select atttypid from pg_attribute where attrelid = t.typrelid and attnum > 0),
  0::oid)`;

const USED_TYPES = `
  select atttypid as oid from pg_attribute where attrelid in (select oid from served) and attnum > 0
  union
  select unnest(${TYPE_PARTS}) from used_types join pg_type t using (oid)`;

const TYPES = `
  select t.oid as id, n.nspname as schema, t.typname as name,
    case when t.typtype = 'd' then 'domain' when t.typtype = 'e' then 'enum' when t.typtype = 'p' then 'pseudo'
      when t.typinput = 'array_in'::regproc then 'array' else 'other' end as kind,
    ${TYPE_PARTS} as parts, t.typtypmod as modifier, t.typnotnull as "notNull",
    t.typdefault is not null as "hasDefault", t.typsend <> 0 as "hasBinaryForm", t.typdelim as delimiter,
    (select e.extname from pg_depend d join pg_extension e on e.oid = d.refobjid
      where d.classid = 'pg_type'::regclass and d.objid = t.oid and d.deptype = 'e') as extension,
    array(select enumlabel from pg_enum where enumtypid = t.oid order by enumsortorder) as labels
  from pg_type t join pg_namespace n on n.oid = t.typnamespace
  where t.oid in (select oid from used_types) order by 2, 3`;

const FOREIGN_KEYS = `
  select k.conrelid as table, ${columnNames('k.conrelid', 'k.conkey')} as columns,
    k.confrelid as "targetTable", ${columnNames('k.confrelid', 'k.confkey')} as "targetColumns",
    case k.confdeltype when 'c' then 'Cascade' when 'n' then 'SetNull' when 'd' then 'SetDefault' end
      as "onDelete",
    k.confdeltype not in ('a', 'r') or k.confupdtype not in ('a', 'r') as propagates
  from pg_constraint k where k.contype = 'f' and k.conparentid = 0
  order by k.conrelid, k.conkey, k.conname`;

// A check or a default that calls the user's own function, like a policy, may read the table's other rows.
const REACTIVE_TABLES = `
  select tgrelid as oid from pg_trigger where not tgisinternal and tgenabled <> 'D'
  union select ev_class from pg_rewrite where ev_type <> '1'
  union select unnest(array[conrelid, confrelid]) from pg_constraint where condeferrable
  union select polrelid from pg_policy
  union select coalesce(k.conrelid, f.adrelid) from pg_depend d
    join pg_proc p on d.refclassid = 'pg_proc'::regclass and p.oid = d.refobjid and p.provolatile <> 'i'
    join pg_language l on l.oid = p.prolang and l.lanname not in ('c', 'internal')
    left join pg_constraint k on d.classid = 'pg_constraint'::regclass and k.oid = d.objid
    left join pg_attrdef f on d.classid = 'pg_attrdef'::regclass and f.oid = d.objid
  union select inhparent from pg_inherits join reactive on reactive.oid = inhrelid`;

// One statement, so that all of it comes from one snapshot.
const CATALOGUE = `
  with recursive served as (${SERVED}), used_types as (${USED_TYPES}), reactive as (${REACTIVE_TABLES})
  select json_build_object(
    'schemas', array(select nspname from pg_namespace where nspname = any($1::text[]) order by 1),
    'tables', ${rows(TABLES)},
    'types', ${rows(TYPES)},
    'foreignKeys', ${rows(FOREIGN_KEYS)},
    'reactiveTables', array(select oid from reactive where oid > 0 order by 1),
    'moneyScale', scale(0::money::numeric)
  )::text as catalogue`;

/** Reads the tables and views of these schemas, in the schemas' order and then by name. */
export async function readCatalogue(database: Database, schemas: readonly string[]): Promise<Catalogue> {
  const [row] = await database.transaction(
    (transaction) => transaction.query<{ catalogue: string }>(CATALOGUE, [schemas]),
    // The planner overrates this query, and would spend seconds compiling it.
    'begin read only; set local jit = off',
  );
  return JSON.parse(row?.catalogue ?? '') as Catalogue;
}
