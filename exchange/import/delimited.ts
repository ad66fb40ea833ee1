import { CsvError, parse } from 'csv-parse/sync';
import { InputError } from '../../support/errors.js';
import { type ColumnChoices, HEADER_SEARCH_ROWS, likeliestHeader } from './columns.js';
import { checkRowCount, type Line, type Table } from './table.js';

const DELIMITERS = [',', ';', '\t', '|'];

function split(file: string, text: string, delimiter: string, headOnly: boolean): Line[] {
  const lines: Line[] = [];
  try {
    parse(text, {
      delimiter,
      record_delimiter: '\n',
      ltrim: true,
      relax_quotes: true,
      relax_column_count: true,
      skip_empty_lines: true,
      ...(headOnly && { to: HEADER_SEARCH_ROWS }),
      on_record(cells: string[], { lines: line }) {
        const comment = cells.length === 1 && cells[0]?.startsWith('#');
        if (!comment && cells.some((cell) => cell.trim())) checkRowCount(file, lines.push({ line, cells }));
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (headOnly) return lines;
    const unclosed = error.code === 'CSV_QUOTE_NOT_CLOSED';
    const cause = unclosed ? 'a quotation mark that opens in this row is never closed' : error.message;
    throw new InputError({ file, line: (lines.at(-1)?.line ?? 0) + 1, cause });
  }
  return lines;
}

/** CSV with any of the usual delimiters. The delimiter is the one under which a row has the most headings that we know. */
export function readDelimited(file: string, fullText: string, choices: ColumnChoices): Table {
  // A spreadsheet may add a million rows of delimiters alone.
  const text = fullText.replace(/^[,;\t| ]+$/gm, '');
  const ranked = DELIMITERS.map((delimiter) => {
    const { line, known } = likeliestHeader(split(file, text, delimiter, true), choices);
    return { delimiter, known, width: line?.cells.length ?? 0 };
  }).sort((a, b) => b.known - a.known || b.width - a.width);
  const delimiter = ranked[0]?.delimiter ?? ',';
  return { lines: split(file, text, delimiter, false), decimalPoints: delimiter !== ';' };
}
