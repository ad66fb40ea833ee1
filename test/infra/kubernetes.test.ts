/** It downloads a Kubernetes server and takes minutes, so it runs only with HULLSWEEP_TEST_KUBERNETES=1. */
import { execa } from 'execa';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { MAIN, makeProject, until } from '../support/cli.js';
import { sleeper, startServing, writeSweep } from '../support/sweeps.js';
import { startKubernetes } from './cluster/kubernetes.js';
import { expectOneSoundRowEach } from './cluster/rows.js';

describe.runIf(process.env.HULLSWEEP_TEST_KUBERNETES)('a real Kubernetes API server', () => {
  const project = makeProject();
  let cluster;
  const kubectl = (...args: string[]) => cluster.kubectl('--namespace=lab', ...args);
  const get = async (kind: string) => JSON.parse(await kubectl('get', kind, '--output=json')).items;

  beforeAll(async () => {
    [cluster] = await Promise.all([
      startKubernetes(),
      startServing(project, ['up', '--slots', '0', '--listen', '127.0.0.1']),
    ]);
    // The namespace admits only pods that meet the strictest security standard.
    await kubectl('create', 'namespace', 'lab');
    const levels = ['enforce', 'warn'].map((mode) => `pod-security.kubernetes.io/${mode}=restricted`);
    await kubectl('label', 'namespace', 'lab', ...levels);
    const joinFile = `--from-file=HULLSWEEP_JOIN_CONTENT=${join(project.home, 'join.json')}`;
    await kubectl('create', 'secret', 'generic', 'hullsweep-services', joinFile);
  }, 600_000);
  afterAll(() => cluster?.stop());

  it('accepts the manifests without a warning', async () => {
    const applied = await kubectl(
      'apply',
      '--kustomize=infra/kubernetes',
      '--validate=strict',
      '--warnings-as-errors',
    );
    expect(applied.match(/ created$/gm)).toHaveLength(4);
  });

  function batch() {
    const settings = ['namespace=lab', 'image=registry.invalid/hullsweep', 'memory=1Gi'].map(
      (pair) => `--set=${pair}`,
    );
    const flags = ['--cores=1', '--max-jobs=2', '--poll=0.5', `--program=${MAIN}`, '--json'];
    const command = project.hullsweep(['batch', '--system=kubernetes', ...settings, ...flags], cluster.env);
    let said = '';
    command.stderr.on('data', (chunk) => (said += chunk));
    return { command, said: () => said, says: (text: RegExp) => until(() => text.test(said)) };
  }

  const setStatus = ({ metadata }, status: object) =>
    kubectl('patch', 'pod', metadata.name, '--subresource=status', `--patch=${JSON.stringify({ status })}`);
  const pendingPods = (number: number) =>
    until(async () => {
      const pods = (await get('pods')).filter(({ status }) => status.phase === 'Pending');
      return pods.length === number && pods;
    });

  /** Does the kubelet's work, without a container or its init process. */
  async function runPod(pod) {
    const [{ command, env, envFrom }] = pod.spec.containers;
    const { data } = (await get('secrets')).find(
      ({ metadata }) => metadata.name === envFrom[0].secretRef.name,
    );
    const annotation = /\['(.*)'\]/.exec(env[0].valueFrom.fieldRef.fieldPath)[1];
    const variables = {
      ...Object.fromEntries(Object.keys(data).map((name) => [name, atob(data[name])])),
      [env[0].name]: pod.metadata.annotations[annotation],
    };
    await setStatus(pod, { phase: 'Running', conditions: [{ type: 'Ready', status: 'True' }] });
    return () => execa(command[2], command.slice(3), { env: variables, cwd: project.folder, reject: false });
  }

  it(
    'has Jobs created, adopted, replaced and removed while a sweep finishes',
    { timeout: 400_000 },
    async () => {
      await project.json([
        'run',
        writeSweep(project, 'pods', [sleeper(project, 0)], 4),
        '--slots',
        '0',
        '--detach',
      ]);
      const first = batch();
      await first.says(/0 running, 2 queued \(ready pods: 0\)/);
      first.command.kill('SIGKILL');
      const [evicted, working] = await pendingPods(2);
      const second = batch();
      await second.says(/Adopted/);

      await setStatus(evicted, {
        phase: 'Failed',
        conditions: [{ type: 'DisruptionTarget', status: 'True' }],
      });
      await second.says(/Submitted/);
      expect(second.said()).not.toMatch(/failed/);
      const failing = (await pendingPods(2)).find(({ metadata }) => metadata.name !== working.metadata.name);
      await setStatus(failing, { phase: 'Failed' });
      await second.says(/job \S+ failed \(.*BackoffLimitExceeded.*\); see kubectl logs/);

      const startWorker = await runPod(working);
      await second.says(/Jobs: 1 running/);
      const worker = startWorker();
      const { exitCode, stdout, stderr } = await second.command;
      worker.kill();
      await worker;
      expect(exitCode, stderr).toBe(0);
      const jobOf = ({ metadata }) => metadata.ownerReferences[0].name;
      expect(JSON.parse(stdout).adopted.toSorted()).toEqual([evicted, working].map(jobOf).sort());
      expectOneSoundRowEach(await project.json(['results', 'pods']), 4);
      // Jobs that have failed stay for their logs, until Kubernetes removes them.
      const left = await get('jobs');
      expect(left.map(({ metadata }) => metadata.name).sort()).toEqual([evicted, failing].map(jobOf).sort());
      expect(JSON.stringify(left)).not.toContain('PRIVATE KEY');
      await until(async () => (await get('pods')).length === 2);
    },
  );
});
