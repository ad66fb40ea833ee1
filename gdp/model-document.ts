import { z } from 'zod';
import { buildModelSchema } from './model-shape.js';

export type {
  BigMDocument,
  DisjunctDocument,
  DisjunctionDocument,
  ModelDocument,
  RowDocument,
  VariableDocument,
} from './model-shape.js';

export const modelSchema = buildModelSchema(z);
