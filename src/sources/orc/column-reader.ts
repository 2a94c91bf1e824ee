import { storageOf, widthOf } from '../../columns/storage.js';
import { flatVector, nullVector } from '../../columns/vector.js';
import { childTypes, type DataType } from '../../types/data-type.js';
import { MAX_ENTRIES } from './format.js';
import { allPresent, type ColumnReader, presenceReader, spread } from './presence.js';
import type { Column } from './split.js';
import { dictionaryReader } from './string-readers.js';
import type { Stripe } from './stripe.js';
import { valueReader } from './value-readers.js';

/** A reader that is given the presence of the column's parent. */
export function columnReader(column: Column, stripe: Stripe): ColumnReader {
  const { stored, type } = column;
  if (!stored) return ({ rows }, scratch) => nullVector(type, rows, scratch);
  const readPresence = presenceReader(stored.id, stripe);
  const read = contentReader(column, stored.id, stripe);
  return (parent, scratch) => read(readPresence(parent, scratch), scratch);
}

/** A reader that is given the column's own presence. */
function contentReader(column: Column, id: number, stripe: Stripe): ColumnReader {
  const { type, stored } = column;
  const children = column.children.map((child) => columnReader(child, stripe));
  if (type.kind === 'struct') return structReader(type, children);
  if (type.kind === 'array') return listReader(type, id, children[0], stripe);
  if (type.kind === 'map') return listReader(type, id, entryReader(childTypes(type)[0], children), stripe);
  if (storageOf(type) === 'view' && stripe.encodingOf(id).encoding.startsWith('DICTIONARY'))
    return dictionaryReader(type, id, stripe);
  const readValues = valueReader(type, stored!, stripe);
  return (own, scratch) => {
    const values = spread(readValues(own.values, scratch), widthOf(type), own, scratch);
    return flatVector(type, own.rows, values, own.validity);
  };
}

function structReader(type: DataType, fields: readonly ColumnReader[]): ColumnReader {
  return (own, scratch) => {
    const vectors = fields.map((read) => read(own, scratch));
    return flatVector(type, own.rows, 0, own.validity, vectors);
  };
}

function entryReader(type: DataType, [readKeys, readValues]: readonly ColumnReader[]): ColumnReader {
  return (entries, scratch) => {
    const keys = readKeys(entries, scratch);
    // A dictionary gains its null entry only when a row is null.
    if (keys.validity) throw new Error('a map has a null key');
    return flatVector(type, entries.rows, 0, 0, [keys, readValues(entries, scratch)]);
  };
}

function listReader(type: DataType, id: number, readElements: ColumnReader, stripe: Stripe): ColumnReader {
  const decoder = stripe.integers(id, 'LENGTH', false);
  return (own, scratch) => {
    const { kernels } = scratch.heap;
    const lengths = spread(decoder.read(own.values), 8, own, scratch);
    const elements = kernels.sumLongLengths(lengths, own.rows);
    if (elements > MAX_ENTRIES) throw decoder.stream.fault(`passes the limit of ${MAX_ENTRIES} elements in a batch`);
    const lists = scratch.allocate(own.rows * widthOf(type));
    kernels.listsOfLengths(lists, lengths, own.rows);
    return flatVector(type, own.rows, lists, own.validity, [readElements(allPresent(elements), scratch)]);
  };
}
