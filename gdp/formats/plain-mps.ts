/**
 * The subset of MPS that every solver reads alike: a linear or quadratic model in the usual sections, in which nothing is
 * said twice and nothing rests on a default that solvers differ on. A file outside it is written afresh.
 */
import { MPS_KEYWORDS } from './names.js';
import { isPlainNumber, linesOf } from './reading.js';

const SECTION_ORDER = /^NAME( OBJSENSE)? ROWS COLUMNS RHS( RANGES)?( BOUNDS)?( QUADOBJ)?( QCMATRIX)* ENDATA$/;
const PRINTABLE_LINE = /^[ -~]{0,255}$/;
const NAME = /^[\w.,()[\]{}#@&%/+-]{1,200}$/;

/** The bounds that a column may have, in the file's order. An integer needs an upper one, whose default varies. */
const CONTINUOUS_BOUNDS = /^(|FX|FR|BV|LO|UP|PL|(LO|MI)(UP|PL)|UPLO)$/;
const INTEGER_BOUNDS = /^(FX|FR|BV|UP|(LO|MI)(UP|PL))$/;

/** SCIP takes a line for fixed MPS when it is blank in these places, and then joins the words inside a field. */
const FIXED_GAPS = [12, 13, 22, 23, 36, 37, 38, 47, 48, 61, 62, 63];
const FIXED_NAME_FIELDS = [4, 14, 39];

function mayBeJoined(line: string, section?: string): boolean {
  if (FIXED_GAPS.some((at) => (line[at] ?? ' ') !== ' ')) return false;
  if (!/\d/.test(line.slice(24, 36)) && !(section === 'ROWS' && line.trimEnd().length < 14)) return false;
  return FIXED_NAME_FIELDS.some((start) => /\S +\S/.test(line.slice(start, start + 9)));
}

const isName = (word = ''): boolean => NAME.test(word) && !MPS_KEYWORDS.has(word.toLowerCase());

class PlainMps {
  readonly columns = new Map<string, { readonly isInteger: boolean; bounds: string }>();
  inMarkers = false;
  objectives = 0;
  private readonly rowTypes = new Map<string, string>();
  /** The column or the set whose lines are being read, and the rows that they have named. */
  private owner = '';
  private named = new Set<string>();

  /** The entries of a QCMATRIX whose mirror images have yet to come. */
  private readonly unmirrored = new Map<string, string>();
  private readonly quadraticRows = new Set<string>();
  private readonly rangedRows = new Set<string>();

  /** Not every solver takes a range on a quadratic row. */
  startSection([heading, row = '', ...rest]: readonly string[]): boolean {
    [this.owner, this.named] = ['', new Set()];
    if (this.unmirrored.size > 0) return false;
    if (heading !== 'QCMATRIX') return heading === 'NAME' || row === '';
    const isNew = !this.quadraticRows.has(row) && !this.rangedRows.has(row);
    this.quadraticRows.add(row);
    return isNew && /^[LGE]$/.test(this.rowTypes.get(row) ?? '') && rest.length === 0;
  }

  accepts(section: string | undefined, fields: readonly string[]): boolean {
    if (section === 'OBJSENSE') return /^(MAX|MIN)$/.test(fields.join(' '));
    if (section === 'ROWS') return this.row(fields);
    if (section === 'COLUMNS') return this.entries(fields);
    if (section === 'QUADOBJ' || section === 'QCMATRIX')
      return this.quadratic(section === 'QCMATRIX', fields);
    if (section === 'BOUNDS') return this.bound(fields);
    return (section === 'RHS' || section === 'RANGES') && this.sides(section, fields);
  }

  private row([type = '', name = '', ...rest]: readonly string[]): boolean {
    this.rowTypes.set(name, type);
    if (type === 'N') this.objectives++;
    return /^[NLGE]$/.test(type) && isName(name) && rest.length === 0;
  }

  private entries([name = '', ...pairs]: readonly string[]): boolean {
    if (pairs[0] === "'MARKER'") {
      this.inMarkers = !this.inMarkers;
      this.owner = '';
      return isName(name) && pairs.length === 2 && pairs[1] === (this.inMarkers ? "'INTORG'" : "'INTEND'");
    }
    if (name !== this.owner) {
      if (this.columns.has(name) || !isName(name)) return false;
      this.columns.set(name, { isInteger: this.inMarkers, bounds: '' });
      [this.owner, this.named] = [name, new Set()];
    }
    return this.pairs(pairs);
  }

  private sides(section: string, [set = '', ...pairs]: readonly string[]): boolean {
    const hasRangeOnObjective =
      section === 'RANGES' && [0, 2].some((at) => this.rowTypes.get(pairs[at] ?? '') === 'N');
    if (section === 'RANGES') for (const at of [0, 2]) this.rangedRows.add(pairs[at] ?? '');
    // HiGHS takes a set that is named like a row for that row.
    return this.isOnlySet(set) && !this.rowTypes.has(set) && !hasRangeOnObjective && this.pairs(pairs);
  }

  private bound([type = '', set = '', name = '', ...value]: readonly string[]): boolean {
    const column = this.columns.get(name);
    if (!column || !this.isOnlySet(set) || this.columns.has(set)) return false;
    column.bounds += type;
    if (!/^(LO|UP|FX)$/.test(type)) return /^(FR|MI|PL|BV)$/.test(type) && value.length === 0;
    return (
      value.length === 1 &&
      isPlainNumber(value[0]!) &&
      (!column.isInteger || Number.isInteger(Number(value[0])))
    );
  }

  private quadratic(
    isWhole: boolean,
    [first = '', second = '', value = '', ...rest]: readonly string[],
  ): boolean {
    const pair = [first, second].sort().join(' ');
    const entry = isWhole ? `${first} ${second}` : pair;
    if (this.named.has(entry) || !this.columns.has(first) || !this.columns.has(second)) return false;
    this.named.add(entry);
    if (isWhole && first !== second) {
      if (this.unmirrored.get(pair) === value) this.unmirrored.delete(pair);
      else this.unmirrored.set(pair, value);
    }
    return isPlainNumber(value) && rest.length === 0;
  }

  private isOnlySet(set: string): boolean {
    return (this.owner ||= set) === set && (/^(rhs|ranges|bounds)$/i.test(set) || isName(set));
  }

  private pairs(pairs: readonly string[]): boolean {
    for (let i = 0; i < pairs.length; i += 2) {
      const row = pairs[i]!;
      if (!this.rowTypes.has(row) || this.named.has(row) || !isPlainNumber(pairs[i + 1] ?? '')) return false;
      this.named.add(row);
    }
    return pairs.length === 2 || pairs.length === 4;
  }
}

export function isPlainMps(text: string): boolean {
  const mps = new PlainMps();
  const headings: string[] = [];
  for (const line of linesOf(text)) {
    if (!PRINTABLE_LINE.test(line)) return false;
    if (line.startsWith('*') || line.trim() === '') continue;
    const fields = line.trim().split(/ +/);
    if (line.startsWith(' ')) {
      if (mayBeJoined(line, headings.at(-1)) || !mps.accepts(headings.at(-1), fields)) return false;
    } else if (mps.startSection(fields)) headings.push(fields[0]!);
    else return false;
  }
  if (!SECTION_ORDER.test(headings.join(' ')) || mps.objectives !== 1 || mps.inMarkers) return false;
  for (const { isInteger, bounds } of mps.columns.values()) {
    if (!(isInteger ? INTEGER_BOUNDS : CONTINUOUS_BOUNDS).test(bounds)) return false;
  }
  return true;
}
