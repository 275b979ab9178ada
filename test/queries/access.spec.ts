import { ANONYMOUS_CALLER, type Caller, configSchema, LOCAL_CALLER } from '#config';
import { checkRowRules, rowRule } from '#query';
import { type Engine, openEngine, pagesOf } from './engine.js';

const SCHEMA = `
  create table "Teams" ("Id" int primary key, "Name" text, "Budget" int, "IsOpen" boolean not null);
  create table "Tasks" (
    "Id" int primary key, "TeamId" int references "Teams", "ParentId" int references "Tasks", "Owner" text,
    "Title" text, "Hours" int, "Tags" text[], "Data" jsonb, "Margin" text
  );
  create index on "Tasks" ("Hours");
  create table "Labels" ("Id" int primary key, "Name" text, "IsPublic" boolean);
  create table "TaskLabels" ("TaskId" int references "Tasks", "LabelId" int references "Labels", primary key ("TaskId", "LabelId"));
  create table "Salaries" ("Id" int primary key, "TeamId" int references "Teams", "Amount" text);
  create table "Members" ("TeamId" int references "Teams", "Person" text, primary key ("TeamId", "Person"));

  insert into "Teams" values (1, 'one', 10, true), (2, 'two', 20, true), (3, 'three', 30, false);
  insert into "Members" values (1, 'ann'), (2, 'ann');
  insert into "Tasks" values
    (9, 3, null, 'zed', 'other', 7, '{z}', '{"n": 3}', 'low'),
    (1, 1, null, 'ann', 'plan', 2, '{a}', '{"n": 1}', 'low'), (2, 1, 1, 'ann', 'build', 4, '{b}', null, 'low'),
    (3, 3, 9, 'ann', 'ship', null, null, null, 'low');
  insert into "Labels" values (1, 'open', true), (2, 'closed', false);
  insert into "TaskLabels" values (1, 1)`;

/** Changes all that Ann and the anonymous caller may not see, and nothing else. Every zero is there to be divided by. */
const PLANT_MARKERS = `
  update "Tasks" set "Margin" = 'MARKER' || "Id";
  update "Tasks" set "Title" = 'MARKER', "Hours" = 0, "Tags" = '{MARKER}', "Data" = '{"n": 0, "m": "MARKER"}', "TeamId" = 1 where "Id" = 9;
  insert into "Teams" values (0, 'MARKER(', 0, false);
  update "Teams" set "Name" = 'MARKER(', "Budget" = 0 where "Id" = 3;
  insert into "Tasks" select n, 1 + n % 2, 1, 'zed', 'MARKER(', 0, '{MARKER}', '{"n": 0}', 'MARKER' from generate_series(-20, 0) n;
  update "Labels" set "Name" = 'MARKER' where "Id" = 2;
  insert into "Labels" values (0, 'MARKER', null);
  insert into "TaskLabels" values (1, 2), (2, 2), (9, 1), (0, 1);
  insert into "Salaries" values (1, 1, 'MARKER');
  insert into "Members" values (1, 'MARKER');
  analyze`;

const read = (rows?: string) => ({ actions: ['read'], rows });
const CONFIG = {
  commands: { Assign: { roles: ['member'], handle() {} }, Dismiss: { roles: ['lead'], handle() {} } },
  sets: {
    Teams: { access: { member: read('Members/any(m: m/Person eq @caller.sub)'), anonymous: read('IsOpen') } },
    Tasks: {
      hide: ['Margin'],
      access: {
        member: { actions: ['read', 'update'], rows: 'Owner eq @caller.sub and Margin ne null' },
        lead: read('TeamId in @caller.teams'),
        outsider: read('not (Owner eq @caller.org.name) or Id eq 1'),
        clerk: { actions: ['create'] },
        auditor: read(),
      },
    },
    Labels: { access: { member: read('IsPublic') } },
    Members: { hide: true },
  },
};

const ann: Caller = { sub: 'ann', roles: ['member'] };
const CALLERS = { ann, anonymous: ANONYMOUS_CALLER, clerk: { sub: 'cy', roles: ['clerk'] } };

const READS = [
  '',
  '$metadata',
  '$metadata?$format=json',
  ...['Tasks', 'Teams', 'Labels', 'TaskLabels', 'Salaries', 'Members'].flatMap((set) => [
    `${set}?$count=true`,
    `${set}/$count`,
    `${set}/$ref`,
    `${set}?$expand=*($levels=2)`,
    `${set}?$search=MARKER OR NOT plan&$count=true`,
    `${set}?$apply=aggregate($count as N)`,
  ]),
  'Tasks?$search=MARKER',
  'Tasks(9)',
  'Tasks(0)',
  'Tasks(9)/Title/$value',
  'Tasks(9)/Tags',
  'Tasks(0)/Team',
  'Tasks(0)/Labels/$count',
  'Tasks(3)/Parent',
  'Tasks(3)/Parent/Team',
  'Tasks(3)/Team/Name',
  'Tasks(3)/Team/Tasks',
  'Tasks(1)',
  'Tasks(1)/Margin',
  'Tasks(1)/Labels',
  'Tasks(1)/Tasks/$ref',
  'Teams(1)/Tasks?$count=true',
  'Teams(1)/Tasks(0)',
  'Teams(1)/Salaries',
  'Labels(1)/Tasks',
  '$entity?$id=Tasks(0)',
  'Tasks/$filter(Hours eq 0)/$count',
  'Tasks?$expand=Team,Parent($expand=Team),Labels($count=true),Tasks($levels=max)',
  'Teams?$expand=Tasks($count=true;$top=1;$orderby=Hours)',
  'Teams?$expand=Tasks/$count',
  'Teams?$expand=Tasks/$ref',
  'Teams?$expand=Tasks($apply=aggregate(Hours with min as Least))',
  'Teams?$expand=Salaries',
  "Tasks?$filter=Parent/Title eq 'MARKER'",
  "Tasks?$filter=Parent/Title ne 'MARKER'",
  "Tasks?$filter=Team/Name in ('three')",
  'Tasks?$filter=Parent/Team/Id eq 1',
  'Tasks?$filter=Parent/Tags/any()',
  'Tasks?$filter=Labels/any(l: l/Id eq 2)',
  'Tasks?$filter=$root/Tasks(9)/Hours eq 0',
  "Tasks?$filter=$root/Teams/any(t: startswith(t/Name,'MARKER'))",
  'Tasks?$filter=$root/Salaries/$count eq 1',
  'Tasks?$filter=Hours gt $these/aggregate(Hours with average)',
  "Tasks?$filter=Margin eq 'low'",
  'Tasks?$filter=Owner eq @caller.sub',
  'Teams?$filter=Tasks/all(t: t/Hours gt 0)',
  'Teams?$filter=Tasks/$count gt 2',
  'Teams?$filter=Salaries/any()',
  'Teams?$filter=Members/any()',
  'Teams?$orderby=Tasks/$count($filter=Hours eq 0) desc',
  'Tasks?$orderby=Parent/Title desc,Team/Budget',
  'Tasks?$orderby=Hours',
  'Tasks?$orderby=Margin desc',
  'Tasks?$select=Margin',
  'Tasks?$compute=Parent/Title as T,Tasks/$count as N',
  'Tasks?$apply=groupby((Parent/Title,Team),aggregate($count as N))',
  'Tasks?$apply=bottomcount(2,Hours)',
  'Tasks?$apply=concat(top(1),aggregate(Hours with average as Mean))',
  'Teams?$apply=aggregate(Tasks/Hours with min as Least,Tasks/Labels/$count as N)',
  // These fail on a forbidden row, if they are ever tried on one.
  'Tasks?$filter=8 div Hours eq 4',
  'Teams?$filter=100 div Budget gt 0',
  'Teams/$count?$filter=100 mod Budget eq 0 or Id eq 1',
  'Teams?$filter=@fails&@fails=1 div Budget eq 0',
  "Teams?$filter=matchesPattern('one',Name)",
  "Teams?$filter=substring(Name,0,Budget sub 1) ne ''",
  'Teams?$filter=cast(Name,Edm.Int32) eq null',
  'Teams?$compute=100 div Budget as Share&$filter=Share gt 0',
  'Teams?$apply=compute(cast(100 div Budget,Edm.String) as Share)&$search=0',
  'Teams?$orderby=100 div Budget',
  'Teams?$apply=groupby((Budget))/filter(100 div Budget gt 0)',
  'Teams?$apply=concat(identity,identity)/filter(100 div Budget gt 0)',
  'Teams?$apply=skip(0)/filter(100 div Budget gt 0)',
  'Teams?$apply=aggregate(100 div Budget with sum as Sum)',
  'Teams?$filter=Tasks/any(t: 1 div $it/Budget eq 0)',
  'Tasks?$filter=100 div Team/Budget gt 0',
  'Tasks?$filter=$root/Teams/any(t: 100 div t/Budget eq 1)',
  'Tasks?$filter=$root/Teams/all(t: 100 div t/Budget gt 1)',
  'Tasks?$filter=1 div Data/n eq 1',
  'Tasks?$expand=Team($filter=100 div Budget gt 0)',
];

let engine: Engine;
beforeAll(async () => (engine = await openEngine(SCHEMA, CONFIG)));

// A generic plan, which a prepared statement may get, computes constants row by row and not in advance.
describe.each(['custom', 'generic'])(
  'with markers planted in forbidden rows and columns, and %s plans',
  (plans) => {
    const mode = `do $$ begin execute format('alter database %I set plan_cache_mode = force_${plans}_plan', current_database()); end $$`;
    let clean: Engine;
    let planted: Engine;
    beforeAll(async () => {
      clean = await openEngine(`${SCHEMA}; ${mode}`, CONFIG);
      planted = await openEngine(`${SCHEMA}; ${mode}; ${PLANT_MARKERS}`, CONFIG);
    });

    /** Every answer, whole and a row at a time, with its headers and its links. */
    async function answers(world: Engine, url: string, caller: Caller) {
      const seen = [await world.get(url, { caller }), await world.get(url, { caller, dialect: 'api' })];
      for (let next = url; next !== undefined; next = seen.at(-1).body?.['@odata.nextLink']) {
        seen.push(await world.get(next, { caller, ...pagesOf(1) }));
      }
      return seen.map(({ status, headers, text }) => ({ status, headers, text }));
    }

    it.each(READS)('no answer to %j depends on them', async (url) => {
      for (const caller of Object.values(CALLERS)) {
        expect(await answers(planted, url, caller)).toEqual(await answers(clean, url, caller));
      }
    });

    it('while the answers to an admin do, so the comparison can tell', async () => {
      const same = [];
      for (const url of READS) {
        const [before, after] = [await clean.get(url), await planted.get(url)];
        if (before.status === after.status && before.text === after.text) same.push(url);
      }
      // What is hidden is hidden from an admin too, and the documents describe no rows.
      expect(same.filter((url) => !/Margin|Members|@caller|^$|^\$metadata|^Tasks\(1\)$/.test(url))).toEqual(
        [],
      );
    });

    it('nor does whether a constant that fails is ever computed', async () => {
      const url = "Teams?$filter=Name eq 'MARKER(' and (Name eq 'x' or Budget eq 1 div 0)";
      expect(await answers(planted, url, ann)).toEqual(await answers(clean, url, ann));
    });

    it('a made-up cursor finds only rows that the caller may read', async () => {
      const token = Buffer.from(JSON.stringify(['0', '-1000'])).toString('base64url');
      expect(await planted.ids(`Tasks?$skiptoken=${token}`, { caller: ann })).toEqual([1, 2, 3]);
    });
  },
);

describe('grants', () => {
  it.each<[string, Omit<Caller, 'sub'> & { sub?: string }, number[]]>([
    ['a rule on the caller', ann, [1, 2, 3]],
    ['the same rule for another', { sub: 'zed', roles: ['member'] }, [9]],
    ['a sub that is SQL', { sub: "' or true --", roles: ['member'] }, []],
    ['a list claim', { roles: ['lead'], claims: { teams: [3, 'x'] } }, [3, 9]],
    ['one value for a list', { roles: ['lead'], claims: { teams: 1 } }, [1, 2]],
    ['a missing claim', { roles: ['lead'] }, []],
    ['a nested claim', { roles: ['outsider'], claims: { org: { name: 'ann' } } }, [1, 9]],
    ['a missing claim under not', { roles: ['outsider'] }, [1]],
    ['two roles', { sub: 'zed', roles: ['member', 'lead'], claims: { teams: [1] } }, [1, 2, 9]],
    ['a role with no rule', { roles: ['member', 'auditor'] }, [1, 2, 3, 9]],
    ['admin', LOCAL_CALLER, [1, 2, 3, 9]],
  ])('%s', async (_name, caller, ids) => {
    expect(await engine.ids('Tasks', { caller: { sub: 'someone', ...caller } })).toEqual(ids);
  });

  it.each([
    ['Salaries', 'ann', 403],
    ['Salaries(1)/Nonsense', 'ann', 403],
    ['Teams?$expand=Salaries', 'ann', 403],
    ['Teams?$filter=Salaries/any()', 'ann', 403],
    ['Tasks', 'clerk', 403],
    ['Tasks', 'anonymous', 401],
    ['Teams(1)/Tasks', 'anonymous', 401],
    ['Teams(1)', 'anonymous', 200],
    ['Tasks(9)', 'ann', 404],
    ['Tasks(3)/Parent', 'ann', 404],
    ['Tasks(1)/Parent', 'ann', 204],
    ['Members', 'ann', 404],
  ])('%s as %s gives %d', async (url, name, status) => {
    expect((await engine.get(url, { caller: CALLERS[name] })).status).toBe(status);
  });

  it.each([
    '',
    '$metadata',
    '$metadata?$format=json',
    'Salarie',
    'Teams(1)/Salarie',
    'Teams?$expand=Salarie',
    'Teams?$expand=*',
    'Tasks?$orderby=Margn',
    'Tasks(1)?$format=json;metadata=full',
  ])('%j names nothing that the caller may not read', async (url) => {
    expect((await engine.get(url)).text).not.toMatch(/Margin|Members/);
    expect((await engine.get(url, { caller: ann })).text).not.toMatch(/Salaries|Margin|Members|TaskLabels/);
  });

  it('$metadata has only the commands that the caller may send', async () => {
    const actionsFor = async (caller: Caller) => [
      ...new Set((await engine.get('$metadata', { caller })).text.match(/Assign|Dismiss/g)),
    ];
    expect([
      await actionsFor(LOCAL_CALLER),
      await actionsFor(ann),
      await actionsFor(ANONYMOUS_CALLER),
    ]).toEqual([['Assign', 'Dismiss'], ['Assign'], []]);
  });

  it('a rule on a link table hides its links', async () => {
    const sets = { ...CONFIG.sets, TaskLabels: { access: { member: read('TaskId ne 1') } } };
    const ruled = await openEngine(SCHEMA, { sets });
    expect(await engine.ids('Tasks(1)/Labels', { caller: ann })).toEqual([1]);
    expect(await ruled.ids('Tasks(1)/Labels', { caller: ann })).toEqual([]);
  });
});

describe('the rule for a write', () => {
  const ruleFor = (action, caller: Caller) =>
    rowRule(engine.model, engine.config, engine.model.sets.get('Tasks'), action, caller, 'task', 2);

  it('is all or none where no row decides', () => {
    expect([
      ruleFor('create', CALLERS.clerk),
      ruleFor('delete', LOCAL_CALLER),
      ruleFor('delete', ann),
    ]).toEqual(['all', 'all', 'none']);
  });

  it('is a condition whose parameters follow those of the statement', async () => {
    const { sql, values } = ruleFor('update', ann) as { sql: string; values: string[] };
    const rows = await engine.sql(`select "Id" from "Tasks" task where "Id" > $1 and ${sql} order by 1`, [
      1,
      ...values,
    ]);
    expect(rows).toEqual([{ Id: 2 }, { Id: 3 }]);
  });
});

describe('a wrong rule stops the start with its path in the config', () => {
  const check = (rows: string) => () =>
    checkRowRules(engine.model, configSchema.parse({ sets: { Tasks: { access: { member: read(rows) } } } }));

  it.each([
    ['Ownr eq @caller.sub', "Did you mean 'Owner'?"],
    ['Owner eq', 'position 8'],
    ["Hours eq 'many'", 'do not go together'],
    ['Owner eq @user', '@caller.<claim>'],
    ['Owner', 'A condition is needed'],
  ])('%s', (rows, words) => {
    expect(check(rows)).toThrow('sets.Tasks.access.member.rows: ');
    expect(check(rows)).toThrow(words);
  });

  it.each([
    '@caller.isStaff',
    'tolower(Owner) eq tolower(@caller.email)',
    'Hours le @caller.most add 1',
    '@caller.groups/any(g: g eq Owner)',
    "'boss' in @caller.roles",
  ])('but not %s', (rows) => expect(check(rows)).not.toThrow());
});
