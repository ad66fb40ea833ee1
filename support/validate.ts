/** Holds a document against a zod schema, and puts what is wrong in plain words. */
import type { z } from 'zod';
import type { Document, Path } from './document-types.js';
import { InputError, type Problem } from './errors.js';
import { unknownName } from './nearest-name.js';

type Issue = z.core.$ZodIssue;

interface Fault {
  readonly path: Path;
  readonly cause: string;
  /** Without this key, the rest of the document may still be sound. */
  readonly removable?: boolean;
}

/** Stands for the message of a union until its branches have been read. */
const UNION = 'no branch fits';

const TYPE_WORDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'a mapping of keys to values',
  record: 'a mapping of keys to values',
  null: 'nothing',
};

function describeValue(value: unknown): string {
  if (value === null) return 'nothing';
  if (typeof value === 'object') return Array.isArray(value) ? 'a list' : 'a mapping';
  if (typeof value === 'number') return String(value);
  return JSON.stringify(typeof value === 'string' && value.length > 60 ? `${value.slice(0, 60)}…` : value);
}

function valueAt(root: unknown, path: Path): unknown {
  return path.reduce(
    (value, key) => (value as Record<string | number, unknown> | null | undefined)?.[key],
    root,
  );
}

function limitWords(side: string, limit: number | bigint, origin: string): string {
  if (origin === 'array') return `must have ${side} ${limit} ${limit === 1 ? 'entry' : 'entries'}`;
  return origin === 'string' ? `must have ${side} ${limit} characters` : `must be ${side} ${limit}`;
}

/** Zod asks this only for issues to which the schema gives no message of its own. */
function plainWords(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined && issue.code !== 'custom') return 'this key is required';
  switch (issue.code) {
    case 'invalid_type':
      return `expected ${TYPE_WORDS[issue.expected] ?? issue.expected}, found ${describeValue(issue.input)}`;
    case 'invalid_value':
      return typeof issue.input === 'string'
        ? unknownName('value', issue.input, issue.values.map(String))
        : `expected ${issue.values.map(String).join(' or ')}, found ${describeValue(issue.input)}`;
    case 'too_small':
      if (issue.minimum === 1 && ['array', 'string'].includes(issue.origin)) return 'must not be empty';
      return limitWords(issue.inclusive === false ? 'above' : 'at least', issue.minimum, issue.origin);
    case 'too_big':
      return limitWords(issue.inclusive === false ? 'below' : 'at most', issue.maximum, issue.origin);
    case 'unrecognized_keys': {
      const known = Object.keys((issue.inst as Partial<z.ZodObject> | undefined)?.shape ?? {});
      return issue.keys.map((key) => unknownName('key', key, known)).join('\n');
    }
    case 'invalid_union':
      return UNION;
    default:
      return undefined;
  }
}

function unionFaults(issue: z.core.$ZodIssueInvalidUnion, path: Path, root: unknown): Fault[] {
  const wrongType = (branch: Issue[]): z.core.$ZodIssueInvalidType | undefined =>
    branch.filter((inner) => inner.code === 'invalid_type').find((inner) => inner.path.length === 0);
  // Of the branches that take a value of this type, the one with the fewest faults is the one that was meant.
  const [nearest] = issue.errors
    .filter((branch) => !wrongType(branch))
    .map((branch) => faultsOf(branch, path, root))
    .sort((a, b) => a.length - b.length);
  if (nearest) return nearest;
  const types = new Set(
    issue.errors.map((branch) => TYPE_WORDS[wrongType(branch)!.expected] ?? 'another value'),
  );
  const found = describeValue(valueAt(root, path));
  return [
    {
      path,
      cause:
        types.size > 0
          ? `expected ${[...types].join(' or ')}, found ${found}`
          : `${found} is not allowed here`,
    },
  ];
}

function faultsOf(issues: readonly Issue[], above: Path, root: unknown): Fault[] {
  return issues.flatMap((issue): Fault[] => {
    const path = [...above, ...(issue.path as Path)];
    if (issue.code === 'invalid_union' && issue.message === UNION) return unionFaults(issue, path, root);
    if (issue.code === 'invalid_key') return faultsOf(issue.issues, path, root);
    if (issue.code !== 'unrecognized_keys') return [{ path, cause: issue.message, removable: true }];
    const causes = issue.message.split('\n');
    return issue.keys.map((key, i) => ({
      path: [...path, key],
      cause: causes[i] ?? issue.message,
      removable: true,
    }));
  });
}

/**
 * The problems, and the typed value where there is one: with faults, that of the document less its faulty
 * keys, so that a reader can go on and report its own problems along with these.
 */
export function inspect<T>(document: Document, schema: z.ZodType<T>): { value?: T; problems: Problem[] } {
  // Compiling a validator costs more than running it once.
  const result = schema.safeParse(document.value, { error: plainWords, jitless: true });
  if (result.success) return { value: result.data, problems: [] };
  const faults = faultsOf(result.error.issues, [], document.value);
  const problems = faults.map(({ path, cause }) => document.problem(path, cause));

  const rest = structuredClone(document.value);
  for (const { path, removable } of faults) {
    const [parent, key] = [valueAt(rest, path.slice(0, -1)), path.at(-1)];
    if (removable && parent && typeof parent === 'object' && typeof key === 'string')
      Reflect.deleteProperty(parent, key);
  }
  return { value: schema.safeParse(rest).data, problems };
}

export function validate<T>(document: Document, schema: z.ZodType<T>): T {
  const { value, problems } = inspect(document, schema);
  if (problems.length > 0) throw new InputError(problems);
  return value as T;
}
