// V8 does not say what a value takes, and a thread that outgrows its heap ends the process. So sizes are estimated.

const SLOT_BYTES = 8;
const OBJECT_BYTES = 32;
const ENTRY_BYTES = 32;
/** A collection is judged by this many of its elements, and at most this deep. */
const SAMPLES = 4;
const DEPTH = 4;
const MOST_FIELDS = 32;

/** What is encoded in one go. Batches in flight have little room in the heap. */
const PIECE_BYTES = 2 ** 20;
const PIECE_RECORDS = 4096;

/** About how much of the JavaScript heap the value takes. The cost does not grow with a collection's length. */
export function estimateBytes(value: unknown, depth = DEPTH): number {
  if (typeof value === 'string') return OBJECT_BYTES + value.length;
  if (typeof value !== 'object' || value === null) return SLOT_BYTES;
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return 2 * OBJECT_BYTES + value.byteLength;
  if (depth === 0) return OBJECT_BYTES;
  if (Array.isArray(value)) return OBJECT_BYTES + estimateElements(value, depth - 1);
  if (value instanceof Map || value instanceof Set) {
    return OBJECT_BYTES + value.size * (ENTRY_BYTES + estimateBytes(value[Symbol.iterator]().next().value, depth - 1));
  }
  const fields = Object.values(value);
  if (fields.length > MOST_FIELDS) return fields.length * ENTRY_BYTES + estimateElements(fields, depth - 1);
  return fields.reduce((sum: number, field) => sum + estimateBytes(field, depth - 1), OBJECT_BYTES);
}

function estimateElements(elements: readonly unknown[], depth: number): number {
  const samples = Math.min(SAMPLES, elements.length);
  let bytes = 0;
  for (let i = 0; i < samples; i++)
    bytes += estimateBytes(elements[Math.floor(((i + 0.5) * elements.length) / samples)], depth);
  return samples && (bytes * elements.length) / samples;
}

/** How many records like these make a piece. */
export function pieceLength(records: readonly unknown[]): number {
  return Math.min(PIECE_RECORDS, Math.ceil((PIECE_BYTES * records.length) / estimateBytes(records)));
}

export function piecesOf<T>(records: readonly T[], length = pieceLength(records)): (readonly T[])[] {
  if (records.length <= length) return records.length > 0 ? [records] : [];
  return Array.from({ length: Math.ceil(records.length / length) }, (_, i) =>
    records.slice(i * length, (i + 1) * length),
  );
}
