/** Reads MPS, free or in fixed columns. */
import { InputError, type Problem } from '../../support/errors.js';
import { unknownName } from '../../support/nearest-name.js';
import { LineFault, MpsProgram } from './mps-sections.js';
import type { Reading } from './reading.js';

const MAX_PROBLEMS = 10;

/** SCIP reads 0.25D1 as 0.25. */
const FORTRAN_NUMBER = /\s[+-]?[\d.]+d[+-]?\d+(\s|$)/i;

/** SCIP takes the sections in no other order, and needs RHS even when it is empty. */
const USUAL_ORDER = /^NAME( OBJSENSE)? ROWS COLUMNS RHS( RANGES)?( BOUNDS)?( QUADOBJ| QMATRIX)?( QCMATRIX)?$/;

type LineReader = (fields: readonly string[]) => void;

/** Starts a section, given the word after its name, and returns the reader of its lines. */
type SectionStart = (mps: MpsProgram, argument: string | undefined) => LineReader;

const noLines: LineReader = () => {
  throw new LineFault('expected a section such as ROWS');
};

const unheldSection =
  (feature: string): SectionStart =>
  (mps) =>
  () =>
    (mps.unheldFeature ??= feature);

const rowSection: SectionStart = (mps) => (fields) => mps.addRow(fields);

const SECTIONS = new Map<string, SectionStart>(
  Object.entries<SectionStart>({
    NAME: () => noLines,
    OBJSENSE: (mps, argument) => {
      mps.sense = null;
      if (argument !== undefined) mps.setSense([argument]);
      return (fields) => mps.setSense(fields);
    },
    OBJNAME: (mps, argument) => {
      mps.objectiveName = argument ?? null;
      return ([name]) => (mps.objectiveName = name!);
    },
    ROWS: rowSection,
    LAZYCONS: rowSection,
    USERCUTS: rowSection,
    COLUMNS: (mps) => (fields) => mps.addEntries(fields),
    RHS: (mps) => (fields) => mps.setSides('RHS', fields),
    RANGES: (mps) => (fields) => mps.setSides('RANGES', fields),
    BOUNDS: (mps) => (fields) => mps.setBound(fields),
    QUADOBJ: (mps) => (fields) => mps.addQuadratic(mps.objectiveName, 0.5, true, fields),
    QMATRIX: (mps) => (fields) => mps.addQuadratic(mps.objectiveName, 0.5, false, fields),
    QCMATRIX: (mps, row) => (fields) => mps.addQuadratic(row ?? '', 1, false, fields),
    QSECTION: unheldSection('a QSECTION'),
    CSECTION: unheldSection('cones'),
    SOS: unheldSection('special ordered sets'),
    SETS: unheldSection('special ordered sets'),
    INDICATORS: unheldSection('indicator constraints'),
    GENCONS: unheldSection('general constraints'),
    PWLOBJ: unheldSection('a piecewise-linear objective'),
  }),
);

/** A `$` where a second pair could start begins a comment. */
function freeFields(line: string): string[] {
  const fields = line.trim().split(/\s+/);
  const comment = fields.findIndex(
    (field, i) => i >= 2 && field.startsWith('$') && (i !== 2 || field === '$'),
  );
  return comment === -1 ? fields : fields.slice(0, comment);
}

const FIXED_COLUMNS = [
  [1, 3],
  [4, 12],
  [14, 22],
  [24, 36],
  [39, 47],
  [49, 61],
] as const;

function fixedFields(line: string): string[] {
  const gaps = FIXED_COLUMNS.map(([start], i) => line.slice(FIXED_COLUMNS[i - 1]?.[1] ?? 0, start));
  if (gaps.join('').trim() !== '' || line.charAt(61).trim() !== '')
    throw new LineFault('not in fixed columns');
  const fields = FIXED_COLUMNS.map(([start, end]) => line.slice(start, end).trim()).filter(Boolean);
  return fields.length > 0 ? fields : [''];
}

function* linesOf(text: string): Generator<string> {
  for (let start = 0, end; start < text.length; start = end + 1) {
    end = text.indexOf('\n', start);
    if (end === -1) end = text.length;
    yield text.slice(start, end);
  }
}

function read(text: string, file: string, isFixed: boolean): Reading | Problem[] {
  const mps = new MpsProgram();
  // Solvers differ on what they call a column whose name has a space in it.
  mps.portable = !isFixed;
  const problems: Problem[] = [];
  const headings: string[] = [];
  let readLine = noLines;
  for (const content of linesOf(text)) {
    mps.line++;
    if (content.startsWith('*') || content.trim() === '') continue;
    const words = freeFields(content);
    const heading = /^\s/.test(content) ? '' : words[0]!.toUpperCase();
    const startSection = words.length <= 2 || heading === 'NAME' ? SECTIONS.get(heading) : undefined;
    try {
      if (heading === 'ENDATA') {
        mps.portable &&= words[0] === heading && USUAL_ORDER.test(headings.join(' '));
        return problems.length > 0 ? problems : mps.finish();
      } else if (startSection) {
        if (heading !== 'QCMATRIX' || headings.at(-1) !== heading) headings.push(words[0]!);
        readLine = startSection(mps, words[1]);
      } else if (heading && words.length === 1 && mps.sense !== null) {
        readLine = () => undefined;
        throw new LineFault(unknownName('section', heading.slice(0, 60), [...SECTIONS.keys(), 'ENDATA']));
      } else {
        if (heading || content.includes(' $') || FORTRAN_NUMBER.test(content)) mps.portable = false;
        readLine(isFixed ? fixedFields(content) : words);
      }
    } catch (error) {
      if (!(error instanceof LineFault)) throw error;
      problems.push({ file, line: error.line ?? mps.line, cause: error.message });
      if (problems.length === MAX_PROBLEMS) break;
    }
  }
  const cutShort = { file, line: Math.max(mps.line, 1), cause: 'the file ends without ENDATA' };
  return problems.length > 0 ? problems : [cutShort];
}

export function readMps(text: string, file: string): Reading {
  const asFree = read(text, file, false);
  if (!Array.isArray(asFree)) return asFree;
  const asFixed = read(text, file, true);
  if (!Array.isArray(asFixed)) return asFixed;
  // The dialect that got further is the file's.
  throw new InputError(asFixed[0]!.line! > asFree[0]!.line! ? asFixed : asFree);
}
