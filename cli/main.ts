#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { codeOf, EnvironmentError, InputError, messageOf, UnsupportedError } from '../support/errors.js';
import { hullsweepVersion } from '../support/package-files.js';
import { Interrupted } from './interruption.js';
import { example, say } from './output.js';

/** The commands under their headings in `--help`. Each is the file of its name in `commands/`. */
const GROUPS = {
  'Run a study:': ['init', 'plan', 'run'],
  'Steer a sweep:': ['status', 'pause', 'resume', 'cancel', 'retry'],
  'Read the results:': ['results', 'show', 'compare', 'shrink', 'report', 'grafana'],
  'Move or delete results:': ['import', 'export', 'remove'],
  'Work on one model:': ['generate', 'reformulate', 'solve', 'draw'],
  'Serve and set up:': ['up', 'worker', 'batch', 'slurm', 'doctor'],
};

/** Only the command that was asked for is loaded, which keeps its start short. */
async function registerCommands(program: Command, asked: string): Promise<void> {
  const isKnown = Object.values(GROUPS).flat().includes(asked);
  for (const [heading, names] of Object.entries(GROUPS)) {
    const wanted = names.filter((name) => !isKnown || name === asked);
    const files = (await Promise.all(wanted.map((name) => import(`./commands/${name}.js`)))) as {
      register(program: Command): void;
    }[];
    program.commandsGroup(heading);
    for (const file of files) file.register(program);
  }
  program.helpCommand('help [command]', "show a command's flags, with an example");
}

async function main(): Promise<void> {
  const program = new Command('hullsweep')
    .description('Checked computational studies: instance × reformulation × solver × ε.')
    .version(hullsweepVersion)
    .option('--json', 'print one JSON value and nothing else')
    .enablePositionalOptions()
    .exitOverride()
    .hook('preAction', (root, command) => void (root.opts().json && command.setOptionValue('json', true)))
    .addHelpText('after', example('hullsweep run study.yaml'));
  await registerCommands(program, process.argv[2] ?? '');
  await program.parseAsync();
}

/** Says what went wrong, and gives the exit status: 0 done, 1 failed, 2 bad input. */
function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof Interrupted) return error.exitCode;
  const isBadInput = error instanceof InputError || error instanceof UnsupportedError;
  const isForeseen = isBadInput || error instanceof EnvironmentError || codeOf(error) !== undefined;
  const showsStack = error instanceof Error && (!isForeseen || process.env.HULLSWEEP_DEBUG);
  const text = showsStack ? (error.stack ?? error.message) : messageOf(error);
  say(isBadInput ? text.replace(/^/gm, 'error: ') : `error: ${text}`);
  return isBadInput ? 2 : 1;
}

// A closed pipe, as in `hullsweep results NAME | head`, or a lost terminal does not make the command fail.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (codeOf(error) !== 'EPIPE' && stream === process.stdout) process.exitCode = 1;
  });
}

await main().catch((error: unknown) => (process.exitCode = explain(error)));
// A connection to a service that has gone silent would keep the process alive, so the process exits once its output is flushed.
await Promise.all(
  [process.stdout, process.stderr].map((stream) => new Promise((resolve) => stream.write('', resolve))),
);
process.exit();
