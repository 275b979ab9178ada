import { LanewayError } from '#errors';
import { isJsonObject, type Json } from '#json';
import type { Navigation } from '#model';
import type { Target } from './addresses.js';
import { type BodyReader, controlOf } from './body-reader.js';
import type { Change } from './change.js';
import { type Member, type Related, under } from './member.js';

export function referenceMethods({ last, isCollection }: Target): Change['method'][] {
  if (!last.navigation) return [];
  return isCollection ? ['POST', 'PUT', 'DELETE'] : last.key ? ['DELETE'] : ['PUT', 'DELETE'];
}

/** What a write to `…/$ref` does to the navigation. */
export function planReferences(
  reader: BodyReader,
  target: Target,
  navigation: Navigation,
  { method, body }: Change,
): Related {
  const set = navigation.target;
  const { key } = target.last;
  const related = (members: Member[], isComplete: boolean): Related => ({
    navigation,
    members,
    isComplete,
    isByReference: true,
  });
  const reference = (item: Json | undefined, at: string): Member =>
    reader.reference(set, isJsonObject(item) ? controlOf(item, 'id') : undefined, under(at, '@odata.id'));

  if (method === 'POST') return related([reference(body, '')], false);
  if (method === 'PUT') {
    const list = isJsonObject(body) ? body.value : undefined;
    return related(target.isCollection ? reader.list(list, 'value', reference) : [reference(body, '')], true);
  }
  if (target.entityId !== undefined) {
    if (!target.isCollection)
      throw new LanewayError('InvalidQueryOption', '$id is for a collection.', { target: '$id' });
    return related([{ ...reader.reference(set, target.entityId, '$id'), intent: 'unlink' }], false);
  }
  return key
    ? related([{ set, intent: 'unlink', at: '', values: key, related: [] }], false)
    : related([], true);
}
