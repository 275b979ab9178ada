import Ajv from 'ajv';
import { xml2json } from 'odata-csdl';
import csdlSchema from 'odata-csdl/schemas/csdl.schema.json';
import { z } from 'zod';
import { metadataJson, metadataXml } from '#model';
import { createDatabase } from '../harness/index.js';
import { modelOf } from './served.js';

const COMMENT = `Fish & chips &amp; <b>"more"</b> &nbsp; ]]>`;
let model, schema;

beforeAll(async () => {
  const db = await createDatabase(`
    create type mood as enum ('glad', 'sad');
    create type stage as enum ('to do', 'done');
    create type clearance as enum ('top_secret');
    create table "Container" (id integer generated always as identity primary key, "名前" varchar(9) not null);
    create table "Line Items" (
      box_id integer references "Container" on delete cascade, n smallint default 1, price numeric(7, 2),
      exact numeric, hundreds numeric(3, -2), at timestamptz(3), span interval, mood mood, stage stage,
      tags text[] not null, doc jsonb, level clearance, primary key (box_id, n));
    create view totals as select 1 as total;
    comment on table "Container" is '${COMMENT}';
    comment on column "Line Items".price is E'Two\\nlines & a bell \\007';`);
  const handle = () => undefined;
  const input = z.object({
    note: z.string().nullish(),
    orderId: z.int(),
    at: z.iso.datetime(),
    ids: z.array(z.uuid()),
    to: z.object({}),
  });
  model = await modelOf(db, {
    sets: { Line_Items: { hide: ['level'] } },
    commands: {
      PlaceOrder: { input, handle },
      'mail.send': { handle },
      totals: { input: z.object({}), handle },
    },
  });
  schema = JSON.parse(metadataJson(model)).Laneway;
});

it.each(['4.0', '4.01'] as const)(
  'is accepted by odata-csdl as %s, and says the same in XML and JSON',
  (version) => {
    const messages = [];
    const json = JSON.parse(metadataJson(model, { version }));
    expect(xml2json(metadataXml(model, { version }), { strict: true, messages })).toEqual(json);
    expect(messages).toEqual([]);

    const validate = new Ajv({ strict: false }).compile(csdlSchema);
    expect([validate(json), validate.errors]).toEqual([true, null]);
  },
);

it('has the keys, facets and constraints', () => {
  expect(schema.Line_Items).toMatchObject({
    $Key: ['box_id', 'n'],
    n: { $Type: 'Edm.Int16', '@Core.ComputedDefaultValue': true },
    price: { $Type: 'Edm.Decimal', $Precision: 7, $Scale: 2, $Nullable: true },
    hundreds: { $Precision: 5, $Scale: 0 },
    at: { $Type: 'Edm.DateTimeOffset', $Precision: 3 },
    tags: { $Collection: true },
    box: { $Type: 'Laneway.Container', $Partner: 'Line_Items', $ReferentialConstraint: { box_id: 'id' } },
  });
  expect(schema.Container).toMatchObject({
    id: { '@Core.Computed': true },
    名前: { $MaxLength: 9 },
    Line_Items: { $OnDelete: 'Cascade' },
  });
});

it('declares an enum where its labels are identifiers, and lists the labels where they are not', () => {
  expect(schema.mood).toEqual({ $Kind: 'EnumType', glad: 0, sad: 1 });
  expect(schema.Line_Items.stage).toEqual({
    $Nullable: true,
    '@Validation.AllowedValues': [{ Value: 'to do' }, { Value: 'done' }],
  });
  expect(metadataXml(model)).not.toMatch(/clearance|top_secret|level/);
});

it('keeps comments as text', () => {
  expect(schema.Container['@Core.Description']).toBe(COMMENT);
  expect(schema.Line_Items.price['@Core.Description']).toBe('Two\nlines & a bell \uFFFD');
});

it('says what a set cannot do', () => {
  expect(schema.Container_2.totals).toMatchObject({
    '@Capabilities.IndexableByKey': false,
    '@Capabilities.InsertRestrictions': { Insertable: false },
  });
  expect(schema.Container_2.Container['@Capabilities.UpdateRestrictions']).toEqual({
    Updatable: true,
    Upsertable: false,
  });
});

it("has the user's commands as actions", () => {
  expect(schema.PlaceOrder[0].$Parameter).toEqual([
    { $Name: 'orderId', $Type: 'Edm.Int64' },
    { $Name: 'at', $Type: 'Edm.DateTimeOffset', $Precision: 6 },
    { $Name: 'ids', $Type: 'Edm.Guid', $Collection: true },
    { $Name: 'to', $Type: 'Edm.Untyped' },
    { $Name: 'note', $Nullable: true, '@Core.OptionalParameter': {} },
  ]);
  expect(schema.mail_send[0].$Parameter).toMatchObject([{ $Name: 'payload', $Type: 'Edm.Untyped' }]);
  expect(schema.Container_2.totals_2).toEqual({ $Action: 'Laneway.totals_2' });
});
