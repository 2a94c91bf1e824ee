// A backtracking matcher that can stop after any step and go on later, so that no pattern keeps a task from being cancelled.
//
// An entry of its stack is a choice or a register's old value:
//
//   | place in the program | position | the least position to step back to |
//   | ~ register's offset  | value    |                                    |
import * as layout from '../../src/regex/regex-layout';
import { bytesEqual } from '../columns/bytes';
import { viewAt, viewLength, viewStart } from '../columns/views';
import { characterWidth } from '../text/characters';
import { findBytes } from '../text/search';
import { equalIgnoringCase, isAtAnchor, isBoundary, skipSet, stepBack } from './characters';

const ENTRY_BYTES: usize = 12;

function get(machine: usize, word: i32): usize {
  return load<u32>(machine + word * 4);
}

function set(machine: usize, word: i32, value: usize): void {
  store<u32>(machine + word * 4, value);
}

function push(top: usize, place: i32, position: usize, least: usize): usize {
  store<i32>(top, place);
  store<u32>(top, position, 4);
  store<u32>(top, least, 8);
  return top + ENTRY_BYTES;
}

/** The first position from `at` on at which a match might start, or 0. */
function nextCandidate(machine: usize, start: usize, at: usize, end: usize): usize {
  if (at > end) return 0;
  if (get(machine, layout.MACHINE_IS_ANCHORED)) return at == start ? at : 0;
  if (get(machine, layout.MACHINE_NEEDLE_IS_PREFIX)) return findNeedle(machine, at, end);
  const firstBytes = get(machine, layout.MACHINE_FIRST_BYTES);
  if (firstBytes == 0) return at;
  while (at < end && !load<bool>(firstBytes + load<u8>(at))) at++;
  return at < end ? at : 0;
}

function findNeedle(machine: usize, at: usize, end: usize): usize {
  const length = i32(get(machine, layout.MACHINE_NEEDLE_LENGTH));
  const found = findBytes(at, i32(end - at), get(machine, layout.MACHINE_NEEDLE), length);
  return found < 0 ? 0 : at + found;
}

function beginSearch(machine: usize, start: usize, from: usize, end: usize): usize {
  const registers = get(machine, layout.MACHINE_REGISTERS);
  const at = nextCandidate(machine, start, from, end);
  for (let i: usize = 8; i < get(machine, layout.MACHINE_GROUP_BYTES); i += 8) store<u64>(registers + i, 0);
  store<u32>(registers, at);
  set(machine, layout.MACHINE_VISITS, 0);
  return at;
}

function wasVisited(visits: usize, loop: usize, offset: usize, length: usize): bool {
  const byte = visits + loop * ((length >> 3) + 1) + (offset >> 3);
  const bits = load<u8>(byte);
  store<u8>(byte, bits | (1 << u8(offset & 7)));
  return (bits >> u8(offset & 7)) & 1 ? true : false;
}

function after(at: usize, end: usize): usize {
  return at < end ? at + characterWidth(at, end) : at + 1;
}

function stop(machine: usize, reason: i32, place: i32, at: usize, height: usize): i32 {
  set(machine, layout.MACHINE_PLACE, place);
  set(machine, layout.MACHINE_POSITION, at);
  set(machine, layout.MACHINE_HEIGHT, height);
  return -reason;
}

/** Finds the matches of one text. It returns the fuel that is left, or the negated reason why it stopped. */
function searchText(machine: usize, start: usize, end: usize, count: usize, fuel: i32): i32 {
  const program = get(machine, layout.MACHINE_PROGRAM);
  const registers = get(machine, layout.MACHINE_REGISTERS);
  const stack = get(machine, layout.MACHINE_STACK);
  const lastEntry = stack + get(machine, layout.MACHINE_STACK_BYTES) - ENTRY_BYTES;
  let at = get(machine, layout.MACHINE_POSITION);
  let place = 0;
  let top = stack;
  if (at != 0) {
    place = i32(get(machine, layout.MACHINE_PLACE));
    top += get(machine, layout.MACHINE_HEIGHT);
    set(machine, layout.MACHINE_POSITION, 0);
  } else {
    if (!get(machine, layout.MACHINE_NEEDLE_IS_PREFIX) && findNeedle(machine, start, end) == 0) return fuel;
    set(machine, layout.MACHINE_PREVIOUS_END, start);
    at = beginSearch(machine, start, start, end);
  }
  while (at != 0) {
    if (--fuel < 0) return stop(machine, layout.SEARCH_PAUSED, place, at, top - stack);
    if (top > lastEntry) return stop(machine, layout.SEARCH_STACK_FULL, place, at, top - stack);
    const operation = load<i32>(program + place);
    const a = load<u32>(program + place, 4);
    const b = load<u32>(program + place, 8);
    const c = load<u32>(program + place, 12);
    place += layout.INSTRUCTION_BYTES;
    // A case that matches continues. One that breaks has failed.
    switch (operation) {
      case layout.OP_BYTES:
        if (end - at < b || load<u8>(at) != load<u8>(program + a)) break;
        if (b > 1 && !bytesEqual(at, program + a, b)) break;
        at += b;
        continue;
      case layout.OP_RUN:
      case layout.OP_POSSESSIVE_RUN: {
        const reached = inline.always(skipSet(program + a, at, end, b, c));
        fuel -= i32(reached == 0 ? min(b, u32(end - at)) : u32(reached - at));
        if (reached == 0) break;
        if (operation == layout.OP_RUN) {
          const least = skipSet(program + a, at, end, b, b);
          if (reached > least) top = push(top, place, stepBack(least, reached), least);
        }
        at = reached;
        continue;
      }
      case layout.OP_FORK:
        top = push(top, b, at, at);
        place = a;
        continue;
      case layout.OP_JUMP:
        place = a;
        continue;
      case layout.OP_SAVE:
      case layout.OP_COPY:
        top = push(top, ~(a * 4), load<u32>(registers + a * 4), 0);
        store<u32>(registers + a * 4, operation == layout.OP_SAVE ? at : load<u32>(registers + b * 4));
        continue;
      case layout.OP_JUMP_IF_AT:
        if (at == load<u32>(registers + b * 4)) place = a;
        continue;
      case layout.OP_MARK:
        store<u32>(registers + a * 4, at);
        store<u32>(registers + a * 4, top - stack, 4);
        continue;
      case layout.OP_CUT:
        top = stack + load<u32>(registers + a * 4, 4);
        if (b) at = load<u32>(registers + a * 4);
        continue;
      case layout.OP_BEHIND: {
        let steps: u32 = 0;
        for (; steps < b && at > start; steps++) at = stepBack(start, at);
        fuel -= steps;
        if (steps < b) break;
        let least = at;
        for (; steps < c && least > start; steps++) least = stepBack(start, least);
        fuel -= steps - b;
        if (least < at) top = push(top, place, stepBack(least, at), least);
        continue;
      }
      case layout.OP_ANCHOR:
        if (a != layout.AT_PREVIOUS_MATCH && isAtAnchor(a, b != 0, start, at, end)) continue;
        if (a == layout.AT_PREVIOUS_MATCH && at == get(machine, layout.MACHINE_PREVIOUS_END)) continue;
        break;
      case layout.OP_BOUNDARY:
        if (isBoundary(program + a, start, at, end) != (b != 0)) continue;
        break;
      case layout.OP_REPEAT_GROUP: {
        const first = usize(load<u32>(registers + a * 4));
        const length = usize(load<u32>(registers + a * 4, 4)) - first;
        if (first == 0 || end - at < length) break;
        fuel -= i32(length);
        if (!(b ? equalIgnoringCase(first, at, length) : bytesEqual(first, at, length))) break;
        at += length;
        continue;
      }
      case layout.OP_VISIT: {
        const visits = get(machine, layout.MACHINE_VISITS);
        if (visits == 0 || !wasVisited(visits, a, at - start, end - start)) continue;
        break;
      }
      case layout.OP_MATCH: {
        const used = get(machine, layout.MACHINE_SPANS_USED);
        const bytes = get(machine, layout.MACHINE_WANTED_BYTES);
        if (used + bytes > get(machine, layout.MACHINE_SPANS_BYTES))
          return stop(machine, layout.SEARCH_SPANS_FULL, place - layout.INSTRUCTION_BYTES, at, 0);
        if (at > start || !get(machine, layout.MACHINE_SKIPS_EMPTY_START)) {
          const spans = get(machine, layout.MACHINE_SPANS) + used;
          store<u32>(registers, at, 4);
          for (let i: usize = 0; i < bytes; i += 8) store<u64>(spans + i, load<u64>(registers + i));
          set(machine, layout.MACHINE_SPANS_USED, used + bytes);
          store<u32>(count, load<u32>(count) + 1);
          if (load<u32>(count) == u32(get(machine, layout.MACHINE_LIMIT))) return max(fuel, 0);
        }
        set(machine, layout.MACHINE_PREVIOUS_END, at);
        at = beginSearch(machine, start, at == load<u32>(registers) ? after(at, end) : at, end);
        place = 0;
        top = stack;
        continue;
      }
    }
    for (; top > stack && load<i32>(top - ENTRY_BYTES) < 0; top -= ENTRY_BYTES)
      store<u32>(registers + ~load<i32>(top - ENTRY_BYTES), load<u32>(top - ENTRY_BYTES, 4));
    if (top == stack) {
      at = nextCandidate(machine, start, after(load<u32>(registers), end), end);
      store<u32>(registers, at);
      place = 0;
      continue;
    }
    const choice = top - ENTRY_BYTES;
    const least = usize(load<u32>(choice, 8));
    place = load<i32>(choice);
    at = load<u32>(choice, 4);
    if (at > least && load<i32>(program + place) == layout.OP_BYTES) {
      const wanted = load<u8>(program + load<u32>(program + place, 4));
      while (at > least && load<u8>(at) != wanted) at--;
    }
    if (at > least) store<u32>(choice, stepBack(least, at), 4);
    else top = choice;
  }
  return max(fuel, 0);
}

/** Counts each row's matches in `counts`, which start as 0, and lists their spans. It takes about `fuel` steps at most. */
export function findMatches(machine: usize, counts: usize, views: usize, validity: usize, rows: u32, fuel: i32): i32 {
  for (let row = u32(get(machine, layout.MACHINE_ROW)); row < rows; row++) {
    if (validity != 0 && load<u8>(validity + row) == 0) continue;
    const start = viewStart(viewAt(views, row));
    fuel = searchText(machine, start, start + viewLength(viewAt(views, row)), counts + row * 4, fuel);
    if (fuel >= 0) continue;
    set(machine, layout.MACHINE_ROW, row);
    return -fuel;
  }
  return layout.SEARCH_DONE;
}
