import { flatVector } from '../../columns/vector.js';
import { VIEW_BYTES } from '../../columns/view-layout.js';
import type { DataType } from '../../types/data-type.js';
import { Dictionary } from '../columnar/dictionary.js';
import { MAX_ENTRIES, MAX_STRING_BYTES } from './format.js';
import { type ColumnReader, spread, type ValueReader } from './presence.js';
import type { Stripe } from './stripe.js';

/** Long values stay in the stream's window. */
export function stringReader(id: number, kind: 'DATA' | 'DICTIONARY_DATA', stripe: Stripe): ValueReader {
  const decoder = stripe.integers(id, 'LENGTH', false);
  const data = stripe.stream(id, kind);
  return (count, arena) => {
    const { kernels } = arena.heap;
    const lengths = decoder.read(count);
    const bytes = kernels.sumLongLengths(lengths, count);
    if (bytes > MAX_STRING_BYTES) {
      throw decoder.stream.fault(`passes the limit of ${MAX_STRING_BYTES} bytes for the strings of a batch`);
    }
    const views = arena.allocate(count * VIEW_BYTES);
    kernels.viewsOfLengths(views, data.take(bytes), lengths, count);
    return views;
  };
}

export function dictionaryReader(type: DataType, id: number, stripe: Stripe): ColumnReader {
  const { dictionarySize: size } = stripe.encodingOf(id);
  if (size > MAX_ENTRIES) throw new Error(`a dictionary has ${size} entries, and ${MAX_ENTRIES} is the limit`);
  const entries = stringReader(id, 'DICTIONARY_DATA', stripe)(size, stripe.arena);
  const dictionary = new Dictionary(flatVector(type, size, entries), stripe.arena);
  const decoder = stripe.integers(id, 'DATA', false);
  return (own, scratch) => {
    const longs = decoder.read(own.values);
    const codes = scratch.allocate(own.values * 4);
    if (!scratch.heap.kernels.longsToCodes(codes, longs, own.values, size)) {
      throw decoder.stream.fault('has a code that is not in the dictionary');
    }
    if (own.validity) dictionary.addNull();
    return dictionary.vectorOf(spread(codes, 4, own, scratch, size));
  };
}
