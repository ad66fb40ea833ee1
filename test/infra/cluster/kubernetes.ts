import { execa } from 'execa';
import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { delimiter, join } from 'node:path';
import { freePort } from '../../../infra/ports.js';
import { ensureCondaPackages } from '../../../support/tools/conda-packages.js';
import { makeProject, until } from '../../support/cli.js';

/**
 * A real Kubernetes API server and its Job controller, on loopback. There is no node, so a Job's pod stays
 * pending until the test plays the kubelet. `kubectl` finds the server through `env`.
 */
export async function startKubernetes() {
  const programs = join(await ensureCondaPackages('kubernetes'), 'bin');
  const { folder, write } = makeProject();
  const [port, etcdPort, peerPort] = [await freePort(), await freePort(), await freePort()];
  const token = randomUUID();
  const cluster = {
    server: `https://127.0.0.1:${port}`,
    'certificate-authority': join(folder, 'apiserver.crt'),
  };
  const config = {
    apiVersion: 'v1',
    kind: 'Config',
    'current-context': 'test',
    clusters: [{ name: 'test', cluster }],
    users: [{ name: 'test', user: { token } }],
    contexts: [{ name: 'test', context: { cluster: 'test', user: 'test' } }],
  };
  const env = {
    KUBECONFIG: write('config', JSON.stringify(config)),
    KUBECACHEDIR: join(folder, 'cache'),
    PATH: programs + delimiter + process.env.PATH,
  };
  const kubectl = async (...args: string[]) => (await execa('kubectl', args, { env })).stdout;
  const serve = (...command: string[]) =>
    execa('setpriv', ['--pdeathsig', 'KILL', ...command], {
      env,
      cwd: folder,
      stdio: 'ignore',
      reject: false,
    });

  const [etcd, peer] = [etcdPort, peerPort].map((number) => `http://127.0.0.1:${number}`);
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const key = write('accounts.key', privateKey.export({ type: 'sec1', format: 'pem' }));
  const servers = [
    serve(
      ...[
        'etcd',
        `--listen-client-urls=${etcd}`,
        `--advertise-client-urls=${etcd}`,
        `--listen-peer-urls=${peer}`,
      ],
      ...[`--initial-advertise-peer-urls=${peer}`, `--initial-cluster=default=${peer}`],
    ),
    serve(
      ...['kube-apiserver', `--etcd-servers=${etcd}`, `--cert-dir=${folder}`, `--secure-port=${port}`],
      ...['--bind-address=127.0.0.1', '--advertise-address=127.0.0.1', '--endpoint-reconciler-type=none'],
      ...[
        `--token-auth-file=${write('tokens', `${token},test,1,system:masters\n`)}`,
        '--authorization-mode=RBAC',
      ],
      ...[`--service-account-key-file=${key}`, `--service-account-signing-key-file=${key}`],
      ...['--service-account-issuer=test', '--service-cluster-ip-range=10.96.0.0/24'],
    ),
  ];
  await until(() => kubectl('get', '--raw=/readyz').catch(() => ''), 150);
  servers.push(
    serve(
      ...[
        'kube-controller-manager',
        `--kubeconfig=${env.KUBECONFIG}`,
        '--secure-port=0',
        '--leader-elect=false',
      ],
      '--controllers=job,garbagecollector,serviceaccount',
    ),
  );
  async function stop() {
    for (const server of servers) server.kill('SIGKILL');
    await Promise.all(servers);
  }
  return { env, kubectl, stop };
}
