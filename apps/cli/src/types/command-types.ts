import type { JsonObject } from '#json';
import { arrayType, type Declared, grouped, literalType, objectType, unionType } from './type-text.js';

type Schema = boolean | Keywords;

interface Keywords {
  readonly $ref?: string;
  readonly type?: string | string[];
  readonly const?: unknown;
  readonly enum?: unknown[];
  readonly anyOf?: Schema[];
  readonly oneOf?: Schema[];
  readonly allOf?: Schema[];
  readonly properties?: Record<string, Keywords>;
  readonly required?: string[];
  readonly additionalProperties?: Schema;
  readonly prefixItems?: Schema[];
  readonly minItems?: number;
  readonly items?: Schema;
  readonly description?: string;
}

const COMMAND_BODY = '#/paths/~1commands/post/requestBody/content/application~1json/schema';

/** The payload of each of the user's commands, from the JSON Schemas in the OpenAPI document. */
export function commandTypes(document: JsonObject): Declared {
  const writer = new TypeWriter(document);
  const commands = ((writer.resolve(COMMAND_BODY) as Keywords).anyOf as Keywords[]).flatMap(
    ({ properties }) => {
      const [name, payload] = [properties?.type?.const, properties?.payload?.$ref];
      return typeof name === 'string' && payload
        ? { name, type: writer.typeOf(writer.resolve(payload)) }
        : [];
    },
  );
  return { type: objectType(commands), declarations: writer.declarations };
}

/** What a type cannot say, such as a length or a pattern, is left to the gateway. */
class TypeWriter {
  readonly declarations: string[] = [];
  private readonly names = new Map<string, string>();

  constructor(private readonly document: JsonObject) {}

  resolve(reference: string): Schema {
    const steps = reference.split('/').slice(1);
    const found = steps.reduce<unknown>(
      (holder, step) => (Object(holder) as JsonObject)[step.replaceAll('~1', '/').replaceAll('~0', '~')],
      this.document,
    );
    return (reference.startsWith('#') ? (found as Schema | undefined) : undefined) ?? true;
  }

  typeOf(schema: Schema = true): string {
    if (typeof schema === 'boolean') return schema ? 'unknown' : 'never';
    const alternatives = schema.anyOf ?? schema.oneOf;
    const demands = [
      this.ownType(schema),
      schema.$ref === undefined ? 'unknown' : this.named(schema.$ref),
      alternatives ? unionType(alternatives.map((one) => this.typeOf(one))) : 'unknown',
      ...(schema.allOf ?? []).map((one) => this.typeOf(one)),
    ].filter((type) => type !== 'unknown');
    return demands.length > 1 ? demands.map(grouped).join(' & ') : (demands[0] ?? 'unknown');
  }

  /** A schema that is referred to may contain itself, so it needs a name. */
  private named(reference: string): string {
    const known = this.names.get(reference);
    if (known) return known;
    const name = `Part$${this.names.size + 1}`;
    this.names.set(reference, name);
    const type = this.typeOf(this.resolve(reference));
    this.declarations.push(`type ${name} = ${type};`);
    return name;
  }

  private ownType(schema: Keywords): string {
    const values = 'const' in schema ? [schema.const] : schema.enum;
    if (values) return unionType(values.map(literalType));
    return unionType([schema.type ?? 'any'].flat().map((type) => this.kindType(type, schema)));
  }

  private kindType(kind: string, schema: Keywords): string {
    if (kind === 'object') return this.objectType(schema);
    if (kind === 'array') return this.arrayType(schema);
    if (kind === 'integer') return 'number';
    return ['string', 'number', 'boolean', 'null'].includes(kind) ? kind : 'unknown';
  }

  /** Unless a schema says that it takes other members, one is more likely a slip than meant. */
  private objectType({ properties, required = [], additionalProperties }: Keywords): string {
    const members = Object.entries(properties ?? {}).map(([name, member]) => ({
      name,
      type: this.typeOf(member),
      isOptional: !required.includes(name),
      comment: member.description,
    }));
    const isOpen = additionalProperties === undefined ? !properties : additionalProperties !== false;
    if (!isOpen) return objectType(members);
    return objectType(members, members.length > 0 ? 'unknown' : this.typeOf(additionalProperties));
  }

  private arrayType({ prefixItems, items, minItems = Infinity }: Keywords): string {
    if (!prefixItems) return arrayType(this.typeOf(items));
    const fixed = prefixItems.map((item, index) =>
      index < minItems ? this.typeOf(item) : `${grouped(this.typeOf(item))}?`,
    );
    return `[${[...fixed, ...(items ? [`...${arrayType(this.typeOf(items))}`] : [])].join(', ')}]`;
  }
}
