/** Checks what a user's module has returned. */
import { z } from 'zod';
import type { Expression, Program } from '../../gdp/model.js';
import { mergeTerms } from '../../gdp/polynomial.js';
import type { Reformulated } from '../../gdp/reformulations/index.js';

function programSchema(variableCount: number): z.ZodType<Omit<Program, 'name'>> {
  const index = z
    .int()
    .min(0)
    .max(variableCount - 1);
  const bounds = { lower: z.number().or(z.literal(-Infinity)), upper: z.number().or(z.literal(Infinity)) };
  const operand: z.ZodType<Expression> = z.lazy(() => expression);
  const term = z.object({
    coefficient: z.number(),
    variables: z.array(index).transform((indices) => indices.toSorted((a, b) => a - b)),
  });
  const expression = z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('polynomial'), terms: z.array(term).transform((terms) => mergeTerms(terms)) }),
    z.object({ kind: z.literal('sum'), operands: z.array(operand) }),
    z.object({ kind: z.literal('product'), operands: z.array(operand) }),
    z.object({ kind: z.enum(['min', 'max']), operands: z.array(operand).min(1) }),
    z.object({ kind: z.literal('quotient'), numerator: operand, denominator: operand }),
    z.object({ kind: z.literal('power'), base: operand, exponent: operand }),
    z.object({
      kind: z.literal('call'),
      name: z.enum(['sqrt', 'exp', 'log', 'abs', 'sin', 'cos', 'tan', 'tanh']),
      argument: operand,
    }),
  ]);
  return z.object({
    variables: z.array(
      z.object({ name: z.string(), type: z.enum(['continuous', 'integer', 'binary']), ...bounds }),
    ),
    sense: z.enum(['minimize', 'maximize']),
    objective: operand,
    rows: z.array(z.object({ name: z.string().default('row'), body: operand, ...bounds })),
  });
}

/** Holds what a user's `apply` returned against the type `Reformulated`. Gives it, or else what is wrong with it. */
export function checkReformulated(returned: unknown, name: string): Reformulated | string {
  const count = (returned as Partial<Reformulated> | undefined)?.program?.variables?.length ?? 0;
  const schema = z.object({
    program: programSchema(count),
    rowPaths: z.record(z.string(), z.number()).default({}),
  });
  const { data, error } = schema.safeParse(returned);
  if (data) return { program: { name, ...data.program }, rowPaths: data.rowPaths };
  const [issue] = error.issues;
  return `apply must return { program, rowPaths }; ${z.core.toDotPath(issue?.path ?? []) || 'its result'}: ${issue?.message}`;
}
