// Columns made from the matches of a batch. Each match has `stride` bytes of spans, of which the first is its own.
import { copyShort } from '../columns/bytes';
import { viewAt, viewLength, viewStart, writeView } from '../columns/views';
import { countCharacters } from '../text/characters';

function viewOfSpan(view: usize, span: usize): void {
  const start = usize(load<u32>(span));
  writeView(view, start == 0 ? view : start, load<u32>(span, 4) - u32(start));
}

export function flagMatchedRows(flags: usize, counts: usize, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++) store<bool>(flags + row, load<u32>(counts + row * 4) != 0);
}

/** The text of the last span of each row's only match, or an empty one. */
export function viewOnlyMatches(views: usize, counts: usize, spans: usize, stride: u32, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    v128.store(viewAt(views, row), i32x4.splat(0));
    if (load<u32>(counts + row * 4) == 0) continue;
    spans += stride;
    viewOfSpan(viewAt(views, row), spans - 8);
  }
}

/** A list for each row, of the last span of each match. */
export function listMatches(lists: usize, views: usize, counts: usize, spans: usize, stride: u32, rows: u32): void {
  let next: u32 = 0;
  for (let row: u32 = 0; row < rows; row++) {
    const count = load<u32>(counts + row * 4);
    store<u32>(lists + row * 8, next);
    store<u32>(lists + row * 8, count, 4);
    for (const end = next + count; next < end; next++) viewOfSpan(viewAt(views, next), spans + (next + 1) * stride - 8);
  }
}

/** Replaces each count of 1 with the position of the match, in characters from 1. */
export function locateOnlyMatches(counts: usize, spans: usize, texts: usize, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    if (load<u32>(counts + row * 4) == 0) continue;
    const start = viewStart(viewAt(texts, row));
    store<u32>(counts + row * 4, countCharacters(start, load<u32>(spans) - u32(start)) + 1);
    spans += 8;
  }
}

/** A list for each row, of what lies before, between and after its matches. */
export function splitAtMatches(lists: usize, views: usize, counts: usize, spans: usize, texts: usize, rows: u32): void {
  let next: u32 = 0;
  for (let row: u32 = 0; row < rows; row++) {
    const count = load<u32>(counts + row * 4);
    let at = viewStart(viewAt(texts, row));
    const end = at + viewLength(viewAt(texts, row));
    store<u32>(lists + row * 8, next);
    store<u32>(lists + row * 8, count + 1, 4);
    for (const last = spans + count * 8; spans < last; spans += 8) {
      writeView(viewAt(views, next++), at, load<u32>(spans) - u32(at));
      at = load<u32>(spans, 4);
    }
    writeView(viewAt(views, next++), at, u32(end - at));
  }
}

function append(target: usize, written: u64, start: usize, end: usize): u64 {
  if (target != 0) copyShort(target + usize(written), start, end - start);
  return written + u64(end - start);
}

/**
 * Writes the texts with their matches replaced, and returns the bytes that it took. With no `target` it only measures.
 * A piece of the replacement is a span of text, or 0 and the offset of one of the match's spans.
 */
export function replaceMatches(
  views: usize,
  target: usize,
  counts: usize,
  spans: usize,
  stride: u32,
  texts: usize,
  rows: u32,
  pieces: usize,
  pieceCount: u32,
): f64 {
  let written: u64 = 0;
  for (let row: u32 = 0; row < rows; row++) {
    const text = viewAt(texts, row);
    const last = spans + load<u32>(counts + row * 4) * stride;
    v128.store(viewAt(views, row), v128.load(text));
    if (spans == last) continue;
    const before = written;
    let at = viewStart(text);
    for (; spans < last; spans += stride) {
      written = append(target, written, at, load<u32>(spans));
      for (let piece = pieces; piece < pieces + pieceCount * 8; piece += 8) {
        const span = load<u32>(piece) == 0 ? spans + load<u32>(piece, 4) : piece;
        written = append(target, written, load<u32>(span), load<u32>(span, 4));
      }
      at = load<u32>(spans, 4);
    }
    written = append(target, written, at, viewStart(text) + viewLength(text));
    if (target != 0) writeView(viewAt(views, row), target + usize(before), u32(written - before));
  }
  return f64(written);
}
