import { didYouMean, LanewayError } from '#errors';
import type { EntitySet, Navigation } from '#model';
import { excerpt } from '#odata';
import { memberNames, type SetGuard } from '../paths/resolve-path.js';
import { invalidOption, type V2Url } from './url.js';

type Path = readonly string[];

/** What `$select` and `$expand` ask of one level of an answer. */
export interface Selection {
  readonly set: EntitySet;
  /** The paths of `$select` from here on. None stands for everything. */
  readonly selected: readonly Path[];
  /** The paths of `$expand` from here on. */
  readonly expanded: readonly Path[];
  readonly inner: ReadonlyMap<string, Selection>;
}

export function selectionOf(set: EntitySet, { options }: V2Url, guard: SetGuard, depth: number): Selection {
  const pathsOf = (option: '$select' | '$expand'): Path[] =>
    (options.get(option)?.split(',') ?? []).map((item) => {
      const path = item.trim().split('/');
      checkPath(set, path, option, guard);
      if (option === '$select' || path.length <= depth) return path;
      const message = `$expand is nested deeper than ${depth} levels (limits.expandDepth).`;
      throw new LanewayError('LimitExceeded', message, { target: option });
    });
  return select(set, pathsOf('$select'), pathsOf('$expand'));
}

/** A navigation is expanded only if it is also selected. */
export function select(set: EntitySet, selected: readonly Path[], expanded: readonly Path[]): Selection {
  const inner = new Map<string, Selection>();
  for (const { name, target } of set.navigations.values()) {
    if (!expanded.some(([first]) => first === name) || !isSelected({ selected }, name)) continue;
    const isWhole = selected.some((path) => path.length === 1 && path[0] === name);
    inner.set(name, select(target, isWhole ? [] : below(selected, name), below(expanded, name)));
  }
  return { set, selected, expanded, inner };
}

export function isSelected({ selected }: Pick<Selection, 'selected'>, name: string): boolean {
  return selected.length === 0 || selected.some(([first]) => first === '*' || first === name);
}

/** The selection as OData 4's nested options. It always takes the key, from which an entity's URL is made. */
export function nestedOptionsOf(selection: Selection): [string, string][] {
  const { set, selected, inner } = selection;
  const properties = [...set.properties.values()]
    .filter((property) => set.key.includes(property) || isSelected(selection, property.name))
    .map(({ name }) => name);
  const expansions = [...inner].map(([name, nested]) => {
    const options = nestedOptionsOf(nested).map((option) => option.join('='));
    return options.length > 0 ? `${name}(${options.join(';')})` : name;
  });
  return withValues({ $select: selected.length > 0 ? properties : [], $expand: expansions });
}

/** The selection as v2's own options, for a link that goes on with a nested collection. */
export function pathOptionsOf({ selected, expanded }: Selection): [string, string][] {
  const texts = (paths: readonly Path[]): string[] => paths.map((path) => path.join('/'));
  return withValues({ $select: texts(selected), $expand: texts(expanded) });
}

function withValues(lists: Record<string, readonly string[]>): [string, string][] {
  return Object.entries(lists)
    .filter(([, items]) => items.length > 0)
    .map(([name, items]) => [name, items.join(',')]);
}

function below(paths: readonly Path[], name: string): Path[] {
  return paths.filter((path) => path.length > 1 && path[0] === name).map((path) => path.slice(1));
}

function checkPath(start: EntitySet, path: Path, option: string, guard: SetGuard): void {
  let set = start;
  for (const [index, name] of path.entries()) {
    const navigation: Navigation | undefined = set.navigations.get(name);
    if (navigation) {
      guard.require(navigation.target);
      set = navigation.target;
    } else if (name !== '*' && !set.properties.has(name)) {
      const hint = /[()]/.test(name)
        ? ' OData v2 has no nested options. Write paths, as in Orders/Lines.'
        : didYouMean(name, memberNames(set, guard));
      const message = `${set.name} has no property '${excerpt(name)}'.${hint}`;
      throw new LanewayError('UnknownProperty', message, { target: option });
    } else if (option === '$expand' || index < path.length - 1) {
      throw invalidOption(option, `${name} is not a navigation, so there is nothing inside it.`);
    }
  }
}
