// Distances and norms. They are added up as doubles, so that no square overflows. A null element gives null.
import { readValues, vectorOf } from '../../columns/values.js';
import { sparkError } from '../../errors/spark-error.js';
import { call, literal } from '../../plan/expression.js';
import { arrayType, type DataType, FLOAT } from '../../types/data-type.js';
import { quoteName, quoteType } from '../../types/type-names.js';
import type { Value } from '../../types/value.js';
import { wrongArgument } from '../coercion.js';
import type { Defined } from '../definition.js';
import { floatsOf, requireSameDimension, vectorArgument } from './floats.js';

function innerProduct(left: Float32Array, right: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < left.length; i++) sum += left[i] * right[i];
  return sum;
}

function distance(left: Float32Array, right: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < left.length; i++) sum += (left[i] - right[i]) ** 2;
  return Math.sqrt(sum);
}

function cosine(left: Float32Array, right: Float32Array): number | null {
  const lengths = Math.sqrt(innerProduct(left, left) * innerProduct(right, right));
  return lengths === 0 ? null : innerProduct(left, right) / lengths;
}

function ofTwo<const Name extends string>(
  name: Name,
  doc: string,
  measure: (left: Float32Array, right: Float32Array) => number | null,
): Defined<Name, ['left', 'right']> {
  return {
    name,
    parameters: ['left', 'right'],
    doc,
    resolve: (args, site) =>
      call(name, [vectorArgument(args, 0, site), vectorArgument(args, 1, site)], FLOAT, { nullable: true }),
    implement: () => ({
      batch:
        ({ scratch }) =>
        (columns, rows) => {
          const [lefts, rights] = columns.map((column) => floatsOf(column, rows, scratch));
          const results = lefts.map((left, row) => {
            const right = rights[row];
            if (!left || !right) return null;
            requireSameDimension(name, left.values, right.values);
            return left.hasNull || right.hasNull ? null : measure(left.values, right.values);
          });
          return vectorOf(FLOAT, results, scratch);
        },
    }),
  };
}

function normOf(name: string, vector: Float32Array, degree: number): number {
  if (degree === 2) return Math.sqrt(innerProduct(vector, vector));
  if (degree === 1) return vector.reduce((sum, element) => sum + Math.abs(element), 0);
  if (degree === Infinity) return vector.reduce((most, element) => Math.max(most, Math.abs(element)), 0);
  throw sparkError('INVALID_VECTOR_NORM_DEGREE', { functionName: quoteName(name), degree });
}

function withNorm<const Name extends string>(
  name: Name,
  type: DataType,
  doc: string,
  finish: (norm: number, vector: Float32Array) => Value,
): Defined<Name, ['vector', 'degree?']> {
  return {
    name,
    parameters: ['vector', 'degree?'],
    doc: `${doc} The degree is a \`FLOAT\`: 1, infinity, or by default 2.`,
    display: ([vector, degree = '2.0']) => `${name}(${vector}, ${degree})`,
    resolve(args, site) {
      const [vector, degree] = [vectorArgument(args, 0, site), args.at(1) ?? literal(2, FLOAT)];
      if (degree.type.kind !== 'float') throw wrongArgument(args, 1, quoteType(FLOAT), site);
      return call(name, [vector, degree], type, { nullable: true });
    },
    implement: () => ({
      batch:
        ({ heap, scratch }) =>
        ([vectors, given], rows) => {
          const degrees = readValues(given, rows, heap) as (number | null)[];
          const results = floatsOf(vectors, rows, scratch).map((vector, row) => {
            const degree = degrees[row];
            if (!vector || degree === null) return null;
            const norm = normOf(name, vector.values, degree);
            return vector.hasNull ? null : finish(norm, vector.values);
          });
          return vectorOf(type, results, scratch);
        },
    }),
  };
}

export const measures = [
  ofTwo('vector_inner_product', 'The dot product of two arrays of floats.', innerProduct),
  ofTwo('vector_l2_distance', 'The Euclidean distance between two arrays of floats.', distance),
  ofTwo(
    'vector_cosine_similarity',
    'The cosine of the angle between two arrays of floats; null if one is zero.',
    cosine,
  ),
  withNorm('vector_norm', FLOAT, 'The norm of an array of floats.', (norm) => norm),
  withNorm(
    'vector_normalize',
    arrayType(FLOAT),
    'An array of floats divided by its norm; null if that is 0.',
    (norm, vector) => (norm === 0 && vector.length > 0 ? null : Array.from(vector, (element) => element / norm)),
  ),
] as const;
