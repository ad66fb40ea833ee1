/** Scripts call `reformulate` in loops, so the build makes one file of this program, which starts sooner. */
import { register } from './commands/reformulate.js';
import { runProgram } from './program.js';

await runProgram(register);
