// The schema of some records, by Spark's rules. It does not depend on their order.
import { sparkError } from '../errors/spark-error.js';
import { finalType, mergedType, sortedStruct } from '../json/inferred-types.js';
import * as T from '../types/data-type.js';
import { XmlFault } from './fault.js';
import { fieldKey, fieldName, type XmlOptions } from './options.js';
import { typeGuesser } from './scalars.js';
import { isBlank, isElement, plainText, type XmlElement } from './tree.js';

const MAX_FIELDS = 2 ** 16;

/** All that has been seen under one name. Plain data. */
export interface Shape {
  readonly name: string;
  /** Of the texts that stood alone. The null type if there was none. */
  plain: T.DataType;
  /** Whether a text only looked like a number or a timestamp. */
  hasCodes: boolean;
  /** Whether an element had it more than once. */
  repeats: boolean;
  readonly fields: Shape[];
}

interface Observed extends Shape {
  readonly fields: Observed[];
  /** The fields by their keys. */
  readonly index: Map<string, Observed>;
  /** The number of the element that had it last. */
  lastParent: number;
}

function emptyShape(name: string): Observed {
  return { name, plain: T.NULL, hasCodes: false, repeats: false, fields: [], index: new Map(), lastParent: -1 };
}

function mergedPlain(left: T.DataType, right: T.DataType): T.DataType {
  if (left === right) return left;
  if (left.kind === 'date' && right.kind.startsWith('timestamp')) return right;
  return right.kind === 'date' && left.kind.startsWith('timestamp') ? left : mergedType(left, right);
}

export class SchemaObserver {
  readonly #root = emptyShape('');
  readonly #guess: ReturnType<typeof typeGuesser>;
  #elements = 0;
  #fields = 0;

  constructor(private readonly options: XmlOptions) {
    this.#guess = typeGuesser(options);
  }

  get shape(): Shape {
    return this.#root;
  }

  /** A fault adds the field for corrupt records. */
  observe(record: XmlElement | XmlFault): void {
    if (record instanceof XmlFault) this.#field(this.#root, this.options.corruptRecordName).plain = T.STRING;
    else this.#observeFields(this.#root, record);
  }

  /** Adds what another observer has seen. */
  merge(other: Shape, shape = this.#root): void {
    shape.plain = mergedPlain(shape.plain, other.plain);
    shape.hasCodes ||= other.hasCodes;
    shape.repeats ||= other.repeats;
    for (const field of other.fields) this.merge(field, this.#field(shape, field.name));
  }

  /** `onCodes` hears of each field that is a string only because of its codes. */
  schema(onCodes?: (name: string) => void): T.StructType {
    const valueKey = fieldKey(this.options.valueTag, this.options);
    function structOf({ fields, index }: Observed, alone?: Shape): T.StructType {
      const text = index.get(valueKey);
      return sortedStruct(
        fields.map((field) => T.structField(field.name, typeOf(field, field === text ? alone : undefined))),
      );
    }
    // Where some elements have only text and others have more, that text joins the others'.
    function typeOf(shape: Observed, alone: Shape = shape): T.DataType {
      const plain = mergedPlain(shape.plain, alone.plain);
      const hasCodes = shape.hasCodes || alone.hasCodes;
      const hasText = hasCodes || plain.kind !== 'null';
      const isStruct = shape.fields.length > 0 && (!hasText || shape.index.has(valueKey));
      if (hasCodes && shape.fields.length === 0 && plain.kind !== 'string') onCodes?.(shape.name);
      const type = isStruct ? structOf(shape, shape) : hasCodes || shape.fields.length > 0 ? T.STRING : plain;
      return shape.repeats ? T.arrayType(type) : type;
    }
    return (finalType(structOf(this.#root), false) as T.StructType | undefined) ?? T.structType([]);
  }

  #observeFields(shape: Observed, element: XmlElement): void {
    const { options } = this;
    const parent = this.#elements++;
    const next = (name: string): Observed => {
      const field = this.#field(shape, name);
      field.repeats ||= field.lastParent === parent;
      field.lastParent = parent;
      return field;
    };
    for (const { name, value } of options.excludesAttributes ? [] : element.attributes) {
      this.#observeText(next(options.attributePrefix + fieldName(name, options)), value);
    }
    for (const child of element.children) {
      if (isElement(child)) this.#observeElement(next(fieldName(child.name, options)), child);
      else if (typeof child === 'string' && !isBlank(child)) this.#observeText(next(options.valueTag), child);
    }
  }

  #observeElement(shape: Observed, element: XmlElement): void {
    const text = element.attributes.length === 0 || this.options.excludesAttributes ? plainText(element) : undefined;
    if (text === undefined) this.#observeFields(shape, element);
    else if (!isBlank(text)) this.#observeText(shape, text);
  }

  #observeText(shape: Observed, text: string): void {
    if (shape.plain.kind === 'string') return;
    const type = this.#guess(text);
    if (type === 'code') shape.hasCodes = true;
    else shape.plain = mergedPlain(shape.plain, type);
  }

  #field(shape: Observed, name: string): Observed {
    const known = shape.index.get(fieldKey(name, this.options));
    if (known) return known;
    if (++this.#fields > MAX_FIELDS) throw sparkError('XML_TOO_MANY_FIELDS', { limit: MAX_FIELDS });
    // A slice of a string would keep the whole of it alive.
    const field = emptyShape(structuredClone(name));
    shape.index.set(fieldKey(field.name, this.options), field);
    shape.fields.push(field);
    return field;
  }
}
