import { execa } from 'execa';
import { once } from 'node:events';
import { MAIN } from '../../support/cli.js';

export const HEAD_ADDRESS = '10.77.0.1';

/** A network, host name and mounts of its own, which end with the process that holds them. */
export async function makeMachine(name: string) {
  const script = `echo ${name} >/proc/sys/kernel/hostname && ip link set lo up && echo ready && exec cat`;
  const holder = execa('unshare', ['--net', '--uts', '--mount', 'sh', '-c', script], { reject: false });
  await Promise.race([
    once(holder.stdout, 'data'),
    holder.then(({ stderr }) => Promise.reject(new Error(stderr))),
  ]);
  const entering = [`--target=${holder.pid}`, '--net', '--uts', '--mount'];
  const commands = [holder];
  function start(words: string[], env: Record<string, string>, cwd?: string) {
    const command = execa('nsenter', [...entering, ...(cwd ? [`--wd=${cwd}`] : []), ...words], {
      env,
      reject: false,
    });
    commands.push(command);
    return command;
  }
  return {
    name,
    pid: holder.pid,
    /** Where the test sees this machine's files. */
    root: `/proc/${holder.pid}/root`,
    call: async (...command: string[]) => (await execa('nsenter', [...entering, ...command])).stdout,
    start,
    hullsweep: (args: string[], env: Record<string, string>, cwd?: string) =>
      start([process.execPath, MAIN, ...args], env, cwd),
    async stop() {
      for (const command of commands) command.kill('SIGKILL');
      await Promise.all(commands);
    },
  };
}

/** A head and its nodes on one bridge, which leads nowhere else. */
export async function makeNetwork(...nodeNames: string[]) {
  const [head, ...nodes] = await Promise.all(['head', ...nodeNames].map(makeMachine));
  await head.call(
    'sh',
    '-ec',
    `ip link add hub type bridge; ip address add ${HEAD_ADDRESS}/24 dev hub; ip link set hub up`,
  );
  for (const [index, node] of nodes.entries()) {
    await head.call(
      'sh',
      '-ec',
      `ip link add ${node.name} type veth peer name eth0 netns ${node.pid}; ip link set ${node.name} master hub up`,
    );
    await node.call('sh', '-ec', `ip address add 10.77.0.${index + 2}/24 dev eth0; ip link set eth0 up`);
  }
  return { head, nodes };
}
