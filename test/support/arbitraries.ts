import fc from 'fast-check';
import * as T from '../../src/types/data-type.js';

export const arbitraryDecimalType = fc
  .integer({ min: 1, max: 38 })
  .chain((precision) => fc.integer({ min: 0, max: precision }).map((scale) => T.decimalType(precision, scale)));

export const arbitraryFlatType = fc.oneof(
  fc.constantFrom(T.BOOLEAN, T.BYTE, T.SHORT, T.INTEGER, T.LONG, T.FLOAT, T.DOUBLE, T.STRING, T.BINARY),
  fc.constantFrom(T.STRING, T.DATE, T.TIMESTAMP, T.TIMESTAMP_NTZ, T.yearMonthInterval(), T.dayTimeInterval()),
  arbitraryDecimalType,
);

/** Any type. With `orderable`, none that holds a map or a calendar interval. */
export function arbitraryType({ orderable = false, depth = 2 } = {}) {
  if (depth === 0) return arbitraryFlatType;
  const inner = arbitraryType({ orderable, depth: depth - 1 });
  const struct = (types) => T.structType(types.map((type, i) => T.structField(`f${i}`, type)));
  const unorderable = [fc.constant(T.CALENDAR_INTERVAL), inner.map((value) => T.mapType(T.INTEGER, value))];
  return fc.oneof(
    { weight: 6, arbitrary: arbitraryFlatType },
    inner.map((element) => T.arrayType(element)),
    fc.array(inner, { minLength: 1, maxLength: 3 }).map(struct),
    ...(orderable ? [] : unorderable),
  );
}

const int = (bits) => fc.integer({ min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 });
const long = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
const oddFloats = fc.constantFrom(NaN, 0, -0, Infinity, -Infinity, 1.5);

function arbitraryPresentValue(type) {
  switch (type.kind) {
    case 'null':
      return fc.constant(null);
    case 'boolean':
      return fc.boolean();
    case 'byte':
      return int(8);
    case 'short':
      return int(16);
    case 'integer':
    case 'yearMonthInterval':
      return int(32);
    case 'date':
      return fc.integer({ min: -719162, max: 2932896 });
    case 'long':
    case 'dayTimeInterval':
      return long;
    case 'timestamp':
    case 'timestampNtz':
      return fc.bigInt({ min: -62135596800000000n, max: 253402300799999999n });
    case 'float':
      return fc.oneof(fc.float(), oddFloats);
    case 'double':
      return fc.oneof(fc.double(), oddFloats);
    case 'decimal': {
      const most = 10n ** BigInt(type.precision) - 1n;
      return fc.bigInt({ min: -most, max: most });
    }
    case 'string':
      return fc.string({ unit: fc.constantFrom(...'aab \0\u0001é€\uffff😀'), maxLength: 24, size: 'medium' });
    case 'binary':
      return fc
        .array(fc.constantFrom(0, 1, 2, 97, 255), { maxLength: 24, size: 'medium' })
        .map((bytes) => Uint8Array.from(bytes));
    case 'calendarInterval':
      return fc.tuple(int(32), int(32), long);
    case 'array':
      return fc.array(arbitraryValue(type.elementType), { maxLength: 4 });
    case 'map':
      return fc.uniqueArray(fc.tuple(arbitraryPresentValue(type.keyType), arbitraryValue(type.valueType)), {
        maxLength: 4,
        selector: ([key]) => String(key),
      });
    case 'struct':
      return fc.tuple(...type.fields.map((field) => arbitraryValue(field.dataType)));
  }
}

/** A value of the type as the engine holds it, or null. */
export function arbitraryValue(type) {
  return fc.option(arbitraryPresentValue(type), { freq: 6 });
}

/** Rows of the types. Values repeat, so that groups form and joins match. */
export function arbitraryRows(types, maxLength = 40) {
  const pools = fc.tuple(...types.map((type) => fc.array(arbitraryValue(type), { minLength: 1, maxLength: 8 })));
  return pools.chain((columns) =>
    fc.array(fc.tuple(...columns.map((pool) => fc.constantFrom(...pool))), { maxLength, size: 'max' }),
  );
}

export function arbitraryTable({ orderable = false, maxColumns = 3, maxRows = 40 } = {}) {
  return fc
    .array(arbitraryType({ orderable }), { minLength: 1, maxLength: maxColumns })
    .chain((types) => arbitraryRows(types, maxRows).map((rows) => ({ types, rows })));
}
