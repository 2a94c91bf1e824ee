// Reading a property of a value.
import { isProxy } from 'node:util/types';
import { INTEGER } from '../../types/data-type.js';
import { Row } from '../values/row.js';
import { computed, constant, describeType, fieldsOf, type Js, provided, refuse, total, typeOfValue } from './values.js';

/** The value for reading a property of it: where it is null, that is the error that JavaScript would throw. */
export function receiver(value: Js, source: string): Js {
  if (value.kind !== 'computed' || !value.absent) return value;
  return {
    ...value,
    absent: undefined,
    expression: provided('js_receiver', value.expression, source, value.expression),
  };
}

/** Without running a getter or a trap, which might give each row something else. */
function dataProperty(owner: unknown, key: string): Js {
  if (owner === null || owner === undefined) refuse(`it reads \`${key}\` of ${owner}`);
  for (let link = Object(owner) as object | null; link; link = Object.getPrototypeOf(link) as object | null) {
    const found = isProxy(link) ? {} : Object.getOwnPropertyDescriptor(link, key);
    if (found) return 'value' in found ? constant(found.value) : refuse(`\`${key}\` is a getter`);
  }
  return constant(undefined);
}

export function property(owner: Js, key: string): Js {
  if (owner.kind === 'constant') return dataProperty(owner.value, key);
  if (owner.kind === 'array' && key === 'length') return constant(owner.parts.size);
  if (owner.kind !== 'computed')
    return (
      owner.parts.get(key) ?? (owner.kind === 'array' ? dataProperty([], key) : refuse(`an object has no \`${key}\``))
    );
  const { encoding, expression } = owner;
  if (typeOfValue(owner) === 'string') {
    if (key === 'length') return computed(total('js_length', [expression], INTEGER));
    if (key in String.prototype) return dataProperty('', key);
  }
  const field = encoding.kind === 'struct' ? fieldsOf(owner, encoding).get(key) : undefined;
  if (field) return field();
  return encoding.kind === 'struct' && encoding.form === 'row' && key === 'getAs'
    ? constant(Row.prototype.getAs)
    : refuse(`it reads \`${key}\` of a ${describeType(owner)}`);
}

/** What `...value` gives: the parts of a literal, or the fields of a plain struct. */
export function spreadParts(value: Js, kind: 'object' | 'array'): ReadonlyMap<string, Js> {
  if (value.kind === kind && 'parts' in value) return value.parts;
  if (
    value.kind !== 'computed' ||
    value.absent ||
    value.encoding.kind !== 'struct' ||
    (value.encoding.form === 'tuple') !== (kind === 'array')
  )
    return refuse(`it spreads a ${describeType(value)} that is no ${kind} of fixed fields`);
  return new Map([...fieldsOf(value, value.encoding)].map(([key, field]) => [key, field()]));
}
