// FlatBuffers, in which Arrow keeps its metadata. A table starts with the distance to its list of field offsets.
// Every read goes through a DataView, so one that leaves the buffer throws a RangeError.

export class FlatTable {
  constructor(
    readonly view: DataView,
    readonly position: number,
  ) {}

  /** The table at `position`, or else the buffer's root. */
  static in(bytes: Uint8Array, position?: number): FlatTable {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    return new FlatTable(view, position ?? view.getUint32(0, true));
  }

  integer(field: number, bytes: 1 | 2 | 4 | 8, fallback = 0): number {
    const at = this.#locate(field);
    if (at === undefined) return fallback;
    if (bytes === 8) return longAt(this.view, at);
    return bytes === 4
      ? this.view.getInt32(at, true)
      : bytes === 2
        ? this.view.getInt16(at, true)
        : this.view.getUint8(at);
  }

  table(field: number): FlatTable | undefined {
    const at = this.#locate(field);
    return at === undefined ? undefined : new FlatTable(this.view, this.#follow(at));
  }

  tables(field: number): FlatTable[] {
    return this.structs(field, 4).map((at) => new FlatTable(this.view, this.#follow(at)));
  }

  /** Where each element of a vector is. */
  structs(field: number, bytes: number): number[] {
    const { start, length } = this.#vector(field, bytes);
    return Array.from({ length }, (_, i) => start + i * bytes);
  }

  text(field: number): string {
    const { start, length } = this.#vector(field, 1);
    return Buffer.from(this.view.buffer, this.view.byteOffset + start, length).toString();
  }

  #vector(field: number, bytes: number): { start: number; length: number } {
    const at = this.#locate(field);
    if (at === undefined) return { start: 0, length: 0 };
    const start = this.#follow(at) + 4;
    const length = this.view.getUint32(start - 4, true);
    if (start + length * bytes > this.view.byteLength) throw new RangeError('a vector is longer than its buffer');
    return { start, length };
  }

  #follow(at: number): number {
    return at + this.view.getUint32(at, true);
  }

  #locate(field: number): number | undefined {
    const { view, position } = this;
    const offsets = position - view.getInt32(position, true);
    const entry = 4 + 2 * field;
    const offset = entry < view.getUint16(offsets, true) ? view.getUint16(offsets + entry, true) : 0;
    return offset === 0 ? undefined : position + offset;
  }
}

export function longAt(view: DataView, at: number): number {
  return Number(view.getBigInt64(at, true));
}
