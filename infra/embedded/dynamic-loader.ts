import { closeSync, existsSync, openSync, readSync } from 'node:fs';

/** The first bytes of a 64-bit, little-endian ELF file. */
const ELF_64 = Buffer.from('\x7fELF\x02\x01', 'latin1');
/** Where the ELF format keeps the fields that are needed here: in the file's header, and in a segment's. */
const FILE = { segmentsAt: 0x20, segmentBytes: 0x36, segmentCount: 0x38 };
const SEGMENT = { type: 0, contentAt: 0x08, contentBytes: 0x20 };
const PT_INTERP = 3;
/** Linkers put the segments' headers and the loader's name at the very start. */
const HEAD_BYTES = 1 << 16;

function readHead(file: string): Buffer {
  const head = Buffer.alloc(HEAD_BYTES);
  const descriptor = openSync(file, 'r');
  try {
    readSync(descriptor, head);
    return head;
  } finally {
    closeSync(descriptor);
  }
}

/** The `ld.so` that Linux would run the program with. Null for a static program, a script or another system's program. */
export function dynamicLoaderOf(program: string): string | null {
  const head = readHead(program);
  if (!head.subarray(0, ELF_64.length).equals(ELF_64)) return null;
  const offsetAt = (place: number): number => Number(head.readBigUInt64LE(place));
  for (let index = 0; index < head.readUInt16LE(FILE.segmentCount); index++) {
    const segment = offsetAt(FILE.segmentsAt) + index * head.readUInt16LE(FILE.segmentBytes);
    if (segment > HEAD_BYTES - SEGMENT.contentBytes - 8) return null;
    if (head.readUInt32LE(segment + SEGMENT.type) !== PT_INTERP) continue;
    const start = offsetAt(segment + SEGMENT.contentAt);
    // The name ends with a zero byte.
    const loader = head.toString('utf8', start, start + offsetAt(segment + SEGMENT.contentBytes) - 1);
    return existsSync(loader) ? loader : null;
  }
  return null;
}
