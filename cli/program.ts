import { Command, CommanderError } from 'commander';
import { codeOf, EnvironmentError, InputError, messageOf, UnsupportedError } from '../support/errors.js';
import { hullsweepVersion } from '../support/package-files.js';
import { Interrupted } from './interruption.js';
import { example, say } from './output.js';

type Register = (program: Command) => Promise<void> | void;

async function parseAndRun(register: Register): Promise<void> {
  const program = new Command('hullsweep')
    .description('Checked computational studies: instance × reformulation × solver × ε.')
    .version(hullsweepVersion)
    .option('--json', 'print one JSON value and nothing else')
    .enablePositionalOptions()
    .exitOverride()
    .hook('preAction', (root, command) => void (root.opts().json && command.setOptionValue('json', true)))
    .addHelpText('after', example('hullsweep run study.yaml'));
  await register(program);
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

/** Runs the command that was asked for, of those that `register` adds, and ends the process. */
export async function runProgram(register: Register): Promise<never> {
  // A closed pipe, as in `hullsweep results NAME | head`, or a lost terminal does not make the command fail.
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error) => {
      if (codeOf(error) !== 'EPIPE' && stream === process.stdout) process.exitCode = 1;
    });
  }

  await parseAndRun(register).catch((error: unknown) => (process.exitCode = explain(error)));
  // A connection to a service that has gone silent would keep the process alive, so the process exits once its output is flushed.
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((resolve) => stream.write('', resolve))),
  );
  process.exit();
}
