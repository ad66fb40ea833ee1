import type { Command } from 'commander';
import { registerStateChange } from '../steer.js';

export function register(program: Command): void {
  registerStateChange(program, 'cancel', 'stop a sweep and its runs under way; its results stay');
}
