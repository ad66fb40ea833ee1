import { type OutputFile, replaceOwnFiles } from '../support/own-files.js';

/** Writes a new file, and replaces none. */
export function writeOutputFile(path: string, content: OutputFile['content']): void {
  replaceOwnFiles([{ path, content }], { isOwn: () => false });
}
