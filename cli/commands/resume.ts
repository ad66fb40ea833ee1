import type { Command } from 'commander';
import { registerStateChange } from '../steer.js';

export function register(program: Command): void {
  registerStateChange(program, 'resume', 'let a paused or cancelled sweep go on');
}
