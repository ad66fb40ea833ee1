/** Walks an XML document and hands over each element as it closes, so that memory never holds the whole tree. */
import { InputError } from '../../support/errors.js';
import { loadLibrary } from '../../support/load-library.js';
import { parseNumber, quote } from './reading.js';

const MAX_XML_DEPTH = 500;

export class XmlElement<Child> {
  text = '';
  /** What the visitor returned for the elements inside this one. */
  readonly children: Child[] = [];
  /** 0 for the root. */
  readonly depth: number;
  /** The first three names on the path from the root to this element. */
  readonly outermost: readonly string[];

  constructor(
    /** Without its namespace prefix. */
    readonly name: string,
    readonly attributes: Readonly<Record<string, string | undefined>>,
    readonly parent: XmlElement<Child> | undefined,
    private readonly place: { readonly file: string; readonly line: number },
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
    this.outermost = parent && this.depth > 2 ? parent.outermost : [...(parent?.outermost ?? []), name];
  }

  fail(cause: string): never {
    throw new InputError({ ...this.place, place: `<${this.name}>`, cause });
  }

  /** The number in an attribute, or in the element's text when `attribute` is null. It may be infinite. */
  real(attribute: string | null, fallback?: number): number {
    const word = attribute === null ? this.text : this.attributes[attribute];
    if (word === undefined) return fallback ?? this.fail(`the attribute ${attribute} is missing`);
    return (
      parseNumber(word.trim()) ??
      this.fail(`expected a number${attribute ? ` in ${attribute}` : ''}, found ${quote(word)}`)
    );
  }

  finite(attribute: string | null, fallback?: number): number {
    const value = this.real(attribute, fallback);
    return Number.isFinite(value) ? value : this.fail('a coefficient must be finite');
  }

  /** A whole number in [min, end). */
  whole(attribute: string, min: number, end: number, fallback?: number): number {
    const value = this.real(attribute, fallback);
    return Number.isInteger(value) && value >= min && value < end
      ? value
      : this.fail(`${attribute} is out of range: ${value}`);
  }
}

/** A document with a DOCTYPE is refused, so no entity is ever defined, expanded or fetched. */
export function walkXml<Child>(
  text: string,
  file: string,
  visit: (element: XmlElement<Child>) => Child | undefined,
): void {
  const parser = new (loadLibrary('saxes').SaxesParser)();
  const fail = (cause: string): never => {
    throw new InputError({ file, line: parser.line, cause });
  };
  const open: XmlElement<Child>[] = [];
  const addText = (piece: string): void => {
    const element = open.at(-1);
    if (element && piece.trim() !== '') element.text += piece;
  };
  parser.on('error', ({ message }) =>
    fail(`this is not well-formed XML: ${message.replace(/^\d+:\d+: |\.$/g, '')}`),
  );
  parser.on('doctype', () => fail('a DOCTYPE is not allowed, since hullsweep resolves no XML entity'));
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('opentag', ({ name, attributes }) => {
    if (open.length === MAX_XML_DEPTH)
      fail(`elements are nested deeper than the limit of ${MAX_XML_DEPTH} levels`);
    open.push(
      new XmlElement(name.slice(name.indexOf(':') + 1), attributes, open.at(-1), { file, line: parser.line }),
    );
  });
  parser.on('closetag', () => {
    const element = open.pop()!;
    const result = visit(element);
    if (result !== undefined) element.parent?.children.push(result);
  });
  parser.write(text).close();
}
