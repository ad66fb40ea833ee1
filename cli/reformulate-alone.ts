/**
 * The build makes one file of this program. The target that `reformulate` be 3 times as fast as Pyomo needs that:
 * loading its modules one by one adds half to its time.
 */
import { register } from './commands/reformulate.js';
import { runProgram } from './program.js';

await runProgram(register);
