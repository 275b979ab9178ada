import { execFileSync } from 'node:child_process';
import { parseAllDocuments } from 'yaml';
import { REPOSITORY } from '../harness/index.js';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- tests look into manifests of every kind
export type Manifest = Record<string, any>;

export function render(folder: string): Manifest[] {
  const text = execFileSync('kubectl', ['kustomize', folder], { cwd: REPOSITORY, encoding: 'utf8' });
  const manifests: Manifest[] = parseAllDocuments(text).map((document) => document.toJS());
  // Kustomize breaks long base64 into lines, which Kubernetes takes and its schema does not.
  for (const { data } of manifests.filter(({ kind }) => kind === 'Secret'))
    for (const name of Object.keys(data)) data[name] = data[name].replaceAll('\n', '');
  return manifests;
}

export const named = (manifests: Manifest[], kind: string, name: string) =>
  manifests.find((manifest) => manifest.kind === kind && manifest.metadata.name === name);

/** The number of a container's port, which may be given by its name. */
export const portOf = (container: Manifest, port: string | number): number | undefined =>
  container.ports?.find((own: Manifest) => own.name === port || own.containerPort === port)?.containerPort;

/** The variables that a container gets from ConfigMaps and Secrets. */
export function variablesOf(manifests: Manifest[], container: Manifest): Record<string, string> {
  const entries = container.envFrom.flatMap(({ configMapRef, secretRef }: Manifest) => {
    if (configMapRef) return Object.entries(named(manifests, 'ConfigMap', configMapRef.name)!.data);
    const secret = named(manifests, 'Secret', secretRef.name);
    if (!secret && secretRef.optional) return [];
    return Object.entries<string>(secret!.data).map(([name, value]) => [name, atob(value)]);
  });
  return Object.fromEntries(entries);
}

/** Throws unless it fits its Kubernetes schema. Those pass a misspelt field, so one that goes unread fails too. */
export async function validate(manifest: Manifest) {
  const { apiVersion, kind } = manifest;
  const model = (await import(`kubernetes-models/${apiVersion}/${kind}`))[kind];
  const unread = new Set<string>();
  const watched = (value: unknown, path: string): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    const copy = Array.isArray(value) ? [] : {};
    for (const [key, inner] of Object.entries(value)) {
      const seen = watched(inner, `${path}.${key}`);
      unread.add(`${path}.${key}`);
      Object.defineProperty(copy, key, {
        enumerable: true,
        get: () => (unread.delete(`${path}.${key}`), seen),
      });
    }
    return copy;
  };
  model.prototype.validate.call(watched(manifest, kind));
  if (unread.size > 0) throw new Error(`Unknown: ${[...unread].join(', ')}`);
}
