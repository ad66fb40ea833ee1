/** Reads MPS, free or in fixed columns. */
import { InputError, type Problem } from '../../support/errors.js';
import { unknownName } from '../../support/nearest-name.js';
import {
  coneSection,
  indicatorSection,
  type LineReader,
  quadraticSection,
  setSection,
} from './mps-extensions.js';
import { fail, fixedFields, freeFields, LineFault } from './mps-lines.js';
import { MpsProgram } from './mps-sections.js';
import { isPlainMps } from './plain-mps.js';
import { linesOf, type Reading, uncheckedReading } from './reading.js';

const MAX_PROBLEMS = 10;

/** PuLP marks a maximization only by this comment. */
const MAXIMIZE_COMMENT = /^\*\s*SENSE\s*:\s*MAX/i;

/** Starts a section, given the words after its name, and returns the reader of its lines. */
type SectionStart = (mps: MpsProgram, words: readonly string[]) => LineReader;

const noLines: LineReader = () => fail('expected a section such as ROWS');

const uncheckedSection =
  (feature: string): SectionStart =>
  (mps) =>
  () =>
    (mps.uncheckedFeature ??= feature);

const rowSection: SectionStart = (mps) => (fields) => mps.addRow(fields);

const senseSection: SectionStart = (mps, words) => {
  mps.sense = null;
  if (words.length > 0) mps.setSense(words);
  return (fields) => mps.setSense(fields);
};

const SECTIONS = new Map<string, SectionStart>(
  Object.entries<SectionStart>({
    NAME: () => noLines,
    OBJSENSE: senseSection,
    OBJSENS: senseSection,
    OBJSEN: senseSection,
    OBJNAME: (mps, [given]) => {
      mps.objectiveName = given ?? null;
      return ([name]) => (mps.objectiveName = name!);
    },
    ROWS: rowSection,
    LAZYCONS: rowSection,
    USERCUTS: rowSection,
    COLUMNS: (mps) => (fields) => mps.addEntries(fields),
    RHS: (mps) => (fields) => mps.setSides('RHS', fields),
    RANGES: (mps) => (fields) => mps.setSides('RANGES', fields),
    BOUNDS: (mps) => (fields) => mps.setBound(fields),
    QUADOBJ: (mps) => quadraticSection(mps, 'QUADOBJ', mps.objectiveName),
    QMATRIX: (mps) => quadraticSection(mps, 'QMATRIX', mps.objectiveName),
    QSECTION: (mps, [row]) => quadraticSection(mps, 'QSECTION', row ?? mps.objectiveName),
    QCMATRIX: (mps, [row]) => quadraticSection(mps, 'QCMATRIX', row ?? ''),
    CSECTION: coneSection,
    SOS: setSection,
    SETS: setSection,
    INDICATORS: indicatorSection,
    GENCONS: uncheckedSection('general constraints'),
    PWLOBJ: uncheckedSection('a piecewise-linear objective'),
  }),
);

/** In free MPS a line of data need not be indented, so its first word may look like the name of a section. */
function isHeading(heading: string, words: readonly string[], hasRows: boolean): boolean {
  if (heading === 'NAME') return !hasRows || words.length <= 2;
  return words.length <= 2 || (heading === 'CSECTION' && /^[a-z]+$/i.test(words.at(-1)!));
}

class MpsReader {
  readonly problems: Problem[] = [];
  private readonly mps = new MpsProgram();
  private readLine = noLines;
  private hasRows = false;
  private maximizesByComment = false;
  private readerVersion = 1;

  constructor(
    private readonly text: string,
    private readonly file: string,
    private readonly isFixed: boolean,
  ) {}

  /** Null when there are problems. */
  read(): Reading | null {
    const { mps, file, problems } = this;
    for (const content of linesOf(this.text)) {
      mps.line++;
      try {
        if (/^(ENDATA(\s|$)|\s+ENDATA\s*$)/i.test(content)) return problems.length > 0 ? null : this.finish();
        if (content.startsWith('*')) this.maximizesByComment ||= MAXIMIZE_COMMENT.test(content);
        else if (content.trim() !== '') this.line(content);
      } catch (error) {
        if (!(error instanceof LineFault)) throw error;
        problems.push({ file, line: error.line ?? mps.line, cause: error.message });
        if (problems.length === MAX_PROBLEMS) break;
      }
    }
    if (problems.length === 0)
      problems.push({ file, line: Math.max(mps.line, 1), cause: 'the file ends without ENDATA' });
    return null;
  }

  private line(content: string): void {
    const { mps } = this;
    const words = freeFields(content, mps.isName);
    const heading = /^\s/.test(content) ? '' : words[0]!.toUpperCase();
    const startSection = isHeading(heading, words, this.hasRows) ? SECTIONS.get(heading) : undefined;
    if (startSection) {
      this.hasRows ||= heading === 'ROWS';
      // If the heading is at fault, the lines under it are passed over.
      this.readLine = () => undefined;
      this.readLine = startSection(mps, words.slice(1));
    } else if (heading && words.length === 1 && mps.sense !== null && !mps.isName(words[0]!)) {
      this.readLine = () => undefined;
      fail(unknownName('section', heading.slice(0, 60), [...SECTIONS.keys(), 'ENDATA']));
    } else {
      // Version 1 dropped a column called NAME, and a second pair whose row starts with `$`.
      if (heading === 'NAME' || words[3]?.startsWith('$')) this.readerVersion = 2;
      this.readLine(this.isFixed ? fixedFields(content) : words);
    }
  }

  private finish(): Reading {
    const { mps } = this;
    if (mps.sense === null) fail('OBJSENSE is not followed by MAX or MIN');
    const byComment = mps.sense === undefined && this.maximizesByComment;
    const sense = mps.sense ?? (byComment ? 'maximize' : 'minimize');
    const readerVersion = byComment ? 2 : this.readerVersion;
    if (mps.uncheckedFeature)
      return { ...uncheckedReading(sense, mps.uncheckedFeature), isPlain: () => !byComment, readerVersion };
    const { text } = this;
    return { program: mps.finish(sense), isPlain: () => !byComment && isPlainMps(text), readerVersion };
  }
}

export function readMps(text: string, file: string): Reading {
  const failures: Problem[][] = [];
  for (const isFixed of [false, true]) {
    const reader = new MpsReader(text, file, isFixed);
    const reading = reader.read();
    if (reading) return reading;
    failures.push(reader.problems);
  }
  // The dialect that got further is the file's.
  const [asFree, asFixed] = failures as [Problem[], Problem[]];
  throw new InputError(asFixed[0]!.line! > asFree[0]!.line! ? asFixed : asFree);
}
