import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { createFolder, describeWith, REPOSITORY } from '../harness/index.js';
import { type Manifest, named, portOf, render, validate } from './manifests.js';

const SERVICES = ['gateway', 'worker', 'reader'];

function withKeda() {
  const folder = createFolder({
    'kustomization.yaml': 'resources: [k8s/base]\ncomponents: [k8s/components/keda]',
  });
  cpSync(join(REPOSITORY, 'k8s'), join(folder, 'k8s'), { recursive: true });
  return folder;
}

const podsOf = (manifests: Manifest[]): Manifest[] => manifests.flatMap(({ spec }) => spec?.template ?? []);

const selected = (manifests: Manifest[], labels: object) =>
  podsOf(manifests).filter(({ metadata }) =>
    Object.entries(labels).every(([name, value]) => metadata.labels[name] === value),
  );

describeWith('kubectl')('the manifests', () => {
  const rendered: Record<string, Manifest[]> = {};
  beforeAll(() => {
    Object.assign(rendered, {
      base: render('k8s/base'),
      demo: render('k8s/overlays/demo'),
      keda: render(withKeda()),
    });
  });

  describe.each(['base', 'demo', 'keda'])('of %s', (variant) => {
    test('fit the Kubernetes schemas', async () => {
      for (const manifest of rendered[variant]!.filter(({ kind }) => kind !== 'ScaledObject'))
        await validate(manifest);
    });

    test('select pods that exist, on ports that those have, and scale Deployments that exist', () => {
      const manifests = rendered[variant]!;
      for (const { kind, spec } of manifests.filter((manifest) => manifest.spec)) {
        const selector = spec.podSelector ?? spec.selector;
        const pods = selector ? selected(manifests, selector.matchLabels ?? selector) : undefined;
        expect([kind, pods]).not.toEqual([kind, []]);
        for (const { port, targetPort = port } of spec.ports ?? spec.ingress?.[0].ports ?? [])
          expect(pods!.some((pod) => portOf(pod.spec.containers[0], targetPort))).toBe(true);
        if (spec.scaleTargetRef)
          expect(named(manifests, 'Deployment', spec.scaleTargetRef.name)).toBeDefined();
      }
    });

    test('run nothing as root or on a writable root, and give everything resources', () => {
      for (const { spec } of podsOf(rendered[variant]!)) {
        expect(spec).toMatchObject({
          securityContext: { runAsNonRoot: true, runAsUser: expect.any(Number) },
          containers: [
            {
              securityContext: { readOnlyRootFilesystem: true, allowPrivilegeEscalation: false },
              resources: { requests: { cpu: expect.any(String) }, limits: { memory: expect.any(String) } },
            },
          ],
        });
      }
    });

    test('give each service one autoscaler and a disruption budget', () => {
      const manifests = rendered[variant]!;
      for (const name of SERVICES.map((service) => `laneway-${service}`)) {
        expect(manifests.filter(({ spec }) => spec?.scaleTargetRef?.name === name)).toHaveLength(1);
        expect(named(manifests, 'PodDisruptionBudget', name)).toBeDefined();
      }
    });
  });

  test('would fail the schemas with a wrong type or a misspelt field', async () => {
    const service = named(rendered.base!, 'Service', 'laneway-readers')!;
    await expect(validate({ ...service, spec: { ports: [{ port: 'x' }] } })).rejects.toThrow(
      /must be integer/,
    );
    await expect(validate({ ...service, spec: { clusterIp: 'None' } })).rejects.toThrow(
      /Service.spec.clusterIp/,
    );
  });

  test('hold no secret in the base, whose Ingress leads to the gateways', () => {
    const base = rendered.base!;
    expect(base.filter(({ kind }) => kind === 'Secret')).toEqual([]);
    const { service } = named(base, 'Ingress', 'laneway')!.spec.rules[0].http.paths[0].backend;
    expect(named(base, 'Service', service.name)!.spec).toMatchObject({
      selector: { 'app.kubernetes.io/component': 'gateway' },
      ports: [service.port],
    });
  });

  test("let nothing reach the demo's gateway, where every caller is admin", () => {
    expect(named(rendered.demo!, 'Ingress', 'laneway')).toBeUndefined();
    const rules = rendered.demo!.flatMap(({ spec }) => spec?.ingress ?? []);
    expect(rules.map(({ ports }) => ports[0].port).sort()).toEqual(['ops', 'postgres', 'queries', 'redis']);
  });

  test("have KEDA ask the gateways' ops port", () => {
    const keda = rendered.keda!;
    const url = new URL(named(keda, 'ScaledObject', 'laneway-worker')!.spec.triggers[0].metadata.url);
    const [name, namespace] = url.hostname.split('.');
    expect(named(keda, 'Service', name!)).toMatchObject({
      metadata: { namespace },
      spec: { ports: [{ port: Number(url.port), targetPort: 'ops' }] },
    });
  });
});
