import { LanewayError } from '#errors';
import { isJsonObject } from '#json';
import type { Dialect } from '#odata';
import type { Target } from './addresses.js';
import type { Change } from './change.js';
import { referenceMethods } from './plan-references.js';

/** Refuses a method, an option or a precondition that means nothing for the target. None is ever ignored. */
export function checkRoute(target: Target, change: Change, dialect: Dialect): void {
  const methods = methodsOf(target, change, dialect);
  if (!methods.includes(change.method)) {
    const allowed = [...(target.suffix === '$each' ? [] : ['GET', 'HEAD']), ...methods].join(', ');
    const message = `${change.method} is not allowed on ${describe(target)}. It takes ${allowed}.`;
    throw new LanewayError('MethodNotAllowed', message, { headers: { Allow: allowed } });
  }
  if (target.suffix !== '$each' && target.steps.some(({ filters }) => filters.length > 0)) {
    throw new LanewayError('NotImplemented', 'A write takes /$filter(…) only right before /$each.');
  }

  const taken = ['format', ...optionsOf(target, change)];
  const stray = target.options.written.find(({ name }) => !name.startsWith('@') && !taken.includes(name));
  if (stray?.name === 'index')
    throw new LanewayError('NotImplemented', '$index is not supported.', { target: '$index' });
  if (stray) {
    const message = `$${stray.name} has no meaning for a ${change.method} of ${describe(target)}.`;
    throw new LanewayError('InvalidQueryOption', message, { target: `$${stray.name}` });
  }
  if (target.isCollection && target.suffix !== '$ref' && (change.ifMatch ?? '*') !== '*') {
    throw new LanewayError('PreconditionFailed', 'A collection has no ETag.', { target: 'If-Match' });
  }
}

function methodsOf(target: Target, { body }: Change, dialect: Dialect): Change['method'][] {
  const { suffix, property, isCollection } = target;
  if (suffix === '$count') return [];
  if (suffix === '$ref') return referenceMethods(target);
  if (suffix === '$each') return ['PATCH', 'DELETE'];
  if (property) return property.type.isCollection ? ['POST', 'PUT', 'DELETE'] : ['PUT', 'DELETE'];
  if (!isCollection) return ['PATCH', 'PUT', 'DELETE'];
  // A PATCH that is no delta has most likely lost its key.
  return dialect === 'v4' && isJsonObject(body) && Array.isArray(body.value) ? ['POST', 'PATCH'] : ['POST'];
}

function optionsOf({ suffix, property }: Target, { method }: Change): string[] {
  if (suffix === '$each') return ['filter', 'search'];
  if (suffix === '$ref') return method === 'DELETE' ? ['id'] : [];
  return property || method === 'DELETE' ? [] : ['select', 'expand', 'compute'];
}

function describe({ suffix, property, isCollection }: Target): string {
  return suffix ?? (property ? 'a property' : isCollection ? 'a collection' : 'an entity');
}
