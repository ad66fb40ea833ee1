/**
 * A stamp is a comment on a file's first line, with the checksums of the rest of it and of the files that go with it.
 * It lets a command know its own, unedited output without a manifest in the user's folder.
 */
import { sha256 } from '../support/hash.js';
import { bytesOf, existingContent, type OutputFile, replaceOwnFiles } from '../support/own-files.js';

const WORDS = 'written by hullsweep';

/** The first line of an .nl or an SVG file must stay first, so there the stamp follows on that line. */
const FIRST_LINES = {
  lp: (stamp: string) => `\\ ${stamp}`,
  mps: (stamp: string) => `* ${stamp}`,
  gms: (stamp: string) => `* ${stamp}`,
  bar: (stamp: string) => `// ${stamp}`,
  nl: (stamp: string, line: string) => `${line} ${stamp}`,
  svg: (stamp: string, line: string) => `${line}<!-- ${stamp} -->`,
};

const checksum = (content: Buffer): string => sha256(content).slice(0, 12);

function splitFirstLine(content: Buffer): [line: string, rest: Buffer] {
  const end = content.indexOf('\n');
  return [content.toString('utf8', 0, Math.min(end, 4096)), content.subarray(end + 1)];
}

/** Writes a stamped file and its companions, all or none. */
export function writeStamped(
  format: keyof typeof FIRST_LINES,
  [main, ...companions]: readonly [OutputFile, ...OutputFile[]],
  inputs: readonly string[],
): void {
  const plain = bytesOf(main.content);
  const [line, body] = FIRST_LINES[format].length > 1 ? splitFirstLine(plain) : ['', plain];
  const checksums = [body, ...companions.map(({ content }) => bytesOf(content))].map(checksum);
  const head = FIRST_LINES[format]([WORDS, ...checksums].join(' '), line);
  const stamped = { ...main, content: Buffer.concat([Buffer.from(`${head}\n`), body]) };

  function isOwn(path: string, content: Buffer): boolean {
    const isMain = path === main.path;
    if (isMain && content.equals(plain)) return true;
    const [stamp, rest] = splitFirstLine(isMain ? content : (existingContent(main.path) ?? Buffer.alloc(0)));
    return stamp.includes(WORDS) && stamp.includes(checksum(isMain ? rest : content));
  }
  replaceOwnFiles([stamped, ...companions], { isOwn, inputs });
}
