import * as xz from './container.js';
import { LzmaModel } from './lzma.js';
import { RangeDecoder } from './range-coders.js';

/** The contents of one stream. It throws rather than give more than `limit` bytes. */
export function decodeXz(source: Buffer, limit: number): Buffer {
  const check = xz.CHECKS[source[7]];
  if (!source.subarray(0, xz.MAGIC.length).equals(xz.MAGIC) || !check) throw new Error('it is not an xz stream');
  const text = Buffer.allocUnsafe(limit);
  let [at, length] = [xz.HEADER_BYTES, 0];
  // The index starts with a 0, where a block has the size of its header.
  while (source.readUInt8(at) !== 0) {
    const header = source.subarray(at, (at += 4 * (source[at] + 1)));
    if (!hasOnlyLzma2(header)) throw new Error('it has other filters than LZMA2');
    const { used, contents } = decodeChunks(source.subarray(at), text.subarray(length));
    at += used + xz.paddingOf(used);
    length += contents.length;
    const sum = check(contents);
    if (!sum.equals(source.subarray(at, (at += sum.length)))) throw new Error('its check fails');
  }
  return text.subarray(0, length);
}

/** The flags count the filters, and say which of two sizes come before them. */
function hasOnlyLzma2(header: Buffer): boolean {
  let at = 2;
  for (const flag of [0x40, 0x80]) if (header[1] & flag) while (header[at++] >= 0x80);
  return (header[1] & 3) === 0 && header[at] === xz.LZMA2_FILTER;
}

function decodeChunks(source: Buffer, room: Buffer): { used: number; contents: Buffer } {
  let [at, length, dictionary] = [0, 0, 0];
  let properties = 0;
  let model: LzmaModel | undefined;
  const readSize = (): number => source.readUInt16BE((at += 2) - 2) + 1;
  for (let kind; (kind = source.readUInt8(at++)) !== xz.END_CHUNK;) {
    const isStored = kind < xz.LZMA_CHUNK;
    const size = readSize() + (isStored ? 0 : (kind & 0x1f) << 16);
    if (size > room.length - length) throw new Error('it holds too much');
    if (kind === xz.FIRST_STORED_CHUNK || kind >= xz.RESETS_DICTIONARY) [dictionary, model] = [length, undefined];
    if (isStored) {
      if (kind > xz.STORED_CHUNK || at + size > source.length) throw new Error('a stored chunk is not valid');
      source.copy(room, length, at, (at += size));
    } else {
      const packed = readSize();
      if (kind >= xz.SETS_PROPERTIES) properties = source.readUInt8(at++);
      else if (!model) throw new Error('a chunk lacks its properties');
      if (kind >= xz.RESETS_STATE) model = new LzmaModel(properties);
      decodeChunk(
        model!,
        source.subarray(at, (at += packed)),
        room.subarray(dictionary, length + size),
        length - dictionary,
      );
    }
    length += size;
  }
  return { used: at, contents: room.subarray(0, length) };
}

/** Fills the text from `at` on. */
function decodeChunk(model: LzmaModel, source: Buffer, text: Buffer, at: number): void {
  const coder = (model.coder = new RangeDecoder(source));
  while (at < text.length) {
    if (!model.isMatch(at)) {
      text[at] = model.literal(text, at);
      at++;
      continue;
    }
    const end = at + model.match(at);
    const distance = model.recent[0] + 1;
    if (distance > at || end > text.length) throw new Error('a match is out of place');
    for (; at < end; at++) text[at] = text[at - distance];
  }
  if (!coder.isAtEnd) throw new Error('a chunk has the wrong size');
}
