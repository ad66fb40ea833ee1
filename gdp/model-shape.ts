/**
 * The shape of a `gdp/1` file. Loading zod takes longer than reformulating a large model, so this module
 * does not import it: `hasPlainShape` passes the usual files, and the schema judges the rest.
 */
import type { z as Zod } from 'zod';
import { isMapping } from '../support/yaml-tree.js';
import type { Variable } from './model.js';

export interface VariableDocument {
  type?: Variable['type'];
  lower?: number | null;
  upper?: number | null;
}

/** One M for both sides of a row, or an M for each. */
export type BigMDocument = number | { lower?: number | null; upper?: number | null };

/** A disjunct's row with an M of its own. */
export interface RowDocument {
  row: string;
  bigM?: BigMDocument | null;
}

export interface DisjunctDocument {
  name: string;
  bigM?: BigMDocument | null;
  constraints?: (string | RowDocument)[] | null;
  disjunctions?: DisjunctionDocument[] | null;
}

export interface DisjunctionDocument {
  name?: string | number | null;
  exclusive?: boolean;
  disjuncts: DisjunctDocument[];
}

export interface ModelDocument {
  $schema?: string;
  format: 'gdp/1';
  name?: string | number | null;
  variables?: Record<string, VariableDocument | null> | null;
  minimize?: string | number;
  maximize?: string | number;
  constraints?: string[] | null;
  disjunctions?: DisjunctionDocument[] | null;
  booleans?: string[] | null;
  logic?: string[] | null;
  bigM?: BigMDocument | null;
}

const VARIABLE_TYPES = ['continuous', 'integer', 'binary'] as const;

/** Takes a number in quotes or with a typeset minus; the infinity on a bound's own side is no bound. */
function readBound(value: unknown, absent: number): unknown {
  const text =
    typeof value === 'string' ? value.replace(/[−–]/g, '-').replace(/(inf|infinity|∞)$/i, 'Infinity') : '';
  const bound = /^[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|Infinity)$/i.test(text) ? Number(text) : value;
  return bound === absent ? null : bound;
}

export function buildModelSchema(z: typeof Zod): Zod.ZodType<ModelDocument> {
  const bound = (absent: number) =>
    z.preprocess((value) => readBound(value, absent), z.number().nullable()).optional();
  const textOrNumber = z.union([z.string(), z.number()]).optional();
  const constraints = z.array(z.string()).nullish().describe('Rows such as x + y <= 4 or 0 <= x*y <= 1.');
  const size = z.preprocess((value) => readBound(value, NaN), z.number().nullable()).optional();
  const bigM = z
    .union([size, z.strictObject({ lower: size, upper: size })], {
      error: 'give a number, or a number for each of lower and upper',
    })
    .optional()
    .describe('How far a row may be violated while its disjunct is off; bigm uses it in place of its own M.');
  const row = z.union([z.string(), z.strictObject({ row: z.string(), bigM })], {
    error: 'give a row such as x <= 3, or one with its M, as in { row: x <= 3, bigM: 100 }',
  });
  const disjunctions: Zod.ZodType<DisjunctionDocument[] | null | undefined> = z
    .array(
      z.strictObject({
        name: textOrNumber.nullable(),
        exclusive: z
          .boolean()
          .optional()
          .describe('Exactly one disjunct is chosen; with false, at least one.'),
        disjuncts: z
          .array(
            z.strictObject({
              name: z.string().describe("Also the name of the disjunct's Boolean."),
              bigM,
              constraints: z.array(row).nullish().describe('The rows that hold when the disjunct is chosen.'),
              disjunctions: z.lazy(() => disjunctions).optional(),
            }),
          )
          .min(1),
      }),
    )
    .nullish();
  const variable = z.strictObject({
    type: z.enum(VARIABLE_TYPES).optional(),
    lower: bound(-Infinity),
    upper: bound(Infinity),
  });
  return z.strictObject({
    $schema: z.string().optional(),
    format: z.literal('gdp/1'),
    name: textOrNumber.nullable(),
    variables: z.record(z.string(), variable.nullable()).nullish(),
    minimize: textOrNumber.describe('The objective; give this or maximize.'),
    maximize: textOrNumber.describe('The objective; give this or minimize.'),
    constraints,
    disjunctions,
    booleans: z.array(z.string()).nullish().describe('Booleans that belong to no disjunct.'),
    logic: z.array(z.string()).nullish().describe('Propositions such as Left implies not Backup.'),
    bigM,
  });
}

type Test = (value: unknown) => boolean;

const isText: Test = (value) => typeof value === 'string';
const listOf =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.length > 0 && value.every(test);

function mappingOf(tests: Record<string, Test>, required?: string): Test {
  return (value) =>
    isMapping(value) &&
    (required === undefined || required in value) &&
    Object.entries(value).every(([key, item]) => Object.hasOwn(tests, key) && tests[key]!(item));
}

const isBigMBySide = mappingOf({ lower: Number.isFinite, upper: Number.isFinite });
const isBigM: Test = (value) => Number.isFinite(value) || isBigMBySide(value);
const isRowWithBigM = mappingOf({ row: isText, bigM: isBigM }, 'row');
const isDisjunct = mappingOf(
  {
    name: isText,
    bigM: isBigM,
    constraints: listOf((value) => isText(value) || isRowWithBigM(value)),
    disjunctions: listOf((value) => isDisjunction(value)),
  },
  'name',
);
const isDisjunction: Test = mappingOf(
  { name: isText, exclusive: (value) => typeof value === 'boolean', disjuncts: listOf(isDisjunct) },
  'disjuncts',
);
const isVariable = mappingOf({
  type: (value) => VARIABLE_TYPES.some((type) => type === value),
  lower: Number.isFinite,
  upper: Number.isFinite,
});
const isModel = mappingOf(
  {
    format: (value) => value === 'gdp/1',
    name: isText,
    variables: (value) => isMapping(value) && Object.values(value).every(isVariable),
    minimize: isText,
    maximize: isText,
    constraints: listOf(isText),
    disjunctions: listOf(isDisjunction),
    booleans: listOf(isText),
    logic: listOf(isText),
    bigM: isBigM,
  },
  'format',
);

/** True only of values that the schema would return unchanged. */
export function hasPlainShape(value: unknown): value is ModelDocument {
  return isModel(value);
}
