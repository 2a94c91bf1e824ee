// What the functions of arrays and maps ask of their arguments.
import { sparkError } from '../../errors/spark-error.js';
import { type Expression, literal } from '../../plan/expression.js';
import {
  arrayType,
  type ArrayType,
  containsType,
  type DataType,
  type MapType,
  mapType,
  NULL,
} from '../../types/data-type.js';
import { quoteType } from '../../types/type-names.js';
import { castTo, wrongArgument } from '../coercion.js';
import { tightestType } from '../common-type.js';
import type { CallSite, ScalarFunction } from '../definition.js';

export function arrayTypeAt(args: readonly Expression[], index: number, site: CallSite): ArrayType {
  const { type } = args[index];
  if (type.kind === 'array') return type;
  throw wrongArgument(args, index, 'an array', site);
}

export function mapTypeAt(args: readonly Expression[], index: number, site: CallSite): MapType {
  const { type } = args[index];
  if (type.kind === 'map') return type;
  throw wrongArgument(args, index, 'a map', site);
}

/** For the functions that take an untyped null for an array or a map: `resolve`, with the first `count` arguments typed. */
export function takingNull(
  kind: 'array' | 'map',
  resolve: ScalarFunction['resolve'],
  count = 1,
): ScalarFunction['resolve'] {
  const typed = literal(null, kind === 'array' ? arrayType(NULL) : mapType(NULL, NULL));
  return (args, site) =>
    resolve(
      args.map((arg, i) => (i < count && arg.type.kind === 'null' ? typed : arg)),
      site,
    );
}

export function typesDiffer(
  fault: 'ARRAY_FUNCTION' | 'BINARY_ARRAY' | 'MAP_FUNCTION' | 'MAP_ZIP_WITH',
  left: DataType,
  right: DataType,
  { text, origin }: CallSite,
): Error {
  const details = { sqlExpr: text, leftType: quoteType(left), rightType: quoteType(right) };
  return sparkError(`DATATYPE_MISMATCH.${fault}_DIFF_TYPES`, details, origin);
}

export function refuseUntypedNull(args: readonly Expression[], { text, origin }: CallSite): void {
  if (args.some(({ type }) => type.kind === 'null'))
    throw sparkError('DATATYPE_MISMATCH.NULL_TYPE', { sqlExpr: text }, origin);
}

/** An array and a value, in the type that `rule` finds for the value and the elements. */
export function withElement(
  array: Expression,
  value: Expression,
  site: CallSite,
  rule = tightestType,
): { array: Expression; value: Expression; type: ArrayType } {
  const { type: given } = array;
  const element = given.kind === 'array' ? rule(given.elementType, value.type, site.settings) : undefined;
  if (!element) throw typesDiffer('ARRAY_FUNCTION', given, value.type, site);
  const type = arrayType(element, (given as ArrayType).containsNull);
  return { array: castTo(array, type, site), value: castTo(value, element, site), type };
}

export function checkKeyType(keyType: DataType, { text, origin }: CallSite): void {
  if (containsType(keyType, ({ kind }) => kind === 'map' || kind === 'variant'))
    throw sparkError('DATATYPE_MISMATCH.INVALID_MAP_KEY_TYPE', { sqlExpr: text, keyType: quoteType(keyType) }, origin);
}
