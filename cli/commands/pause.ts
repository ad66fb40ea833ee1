import type { Command } from 'commander';
import { registerStateChange } from '../steer.js';

export function register(program: Command): void {
  registerStateChange(program, 'pause', "start no more of a sweep's runs; those under way finish");
}
