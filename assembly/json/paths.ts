import { ARRAY_TOKEN, BOOLEAN_TOKEN, NULL_TOKEN, OBJECT_TOKEN, TOKEN_BYTES } from '../../src/json/json-layout';
import { bytesEqual } from '../columns/bytes';
import { isValid } from '../columns/flags';
import { viewAt, viewLength, viewStart } from '../columns/views';
import { kindOf, lengthOf, nextOf, startOf, tokenAt } from './tokens';

const STEP_BYTES: u32 = 8;

function follow(token: usize, step: usize, end: usize): usize {
  if (step == end) return token;
  const name = load<u32>(step);
  let number = load<u32>(step, 4);
  if (kindOf(token) != (name ? OBJECT_TOKEN : ARRAY_TOKEN)) return 0;
  for (let child = token + TOKEN_BYTES; child < nextOf(token); child = nextOf(child)) {
    if (!name) {
      if (number-- == 0) return follow(child, step + STEP_BYTES, end);
      continue;
    }
    const isNamed = lengthOf(child) == number && bytesEqual(startOf(child), name, number);
    child += TOKEN_BYTES;
    const found: usize = isNamed && kindOf(child) != NULL_TOKEN ? follow(child, step + STEP_BYTES, end) : 0;
    if (found != 0) return found;
  }
  return 0;
}

/** Replaces each token by what a path selects in it. A step is two u32: a name and its length, or 0 and a position. */
export function jsonFollowPath(tokens: usize, rows: u32, steps: usize, count: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    const found = follow(tokenAt(tokens, row), steps, steps + count * STEP_BYTES);
    // A null that is selected gives its word as text, just as `true` does.
    if (found != 0 && kindOf(found) == NULL_TOKEN) store<u32>(found, BOOLEAN_TOKEN);
    store<u32>(tokens + (row << 2), found);
  }
}

/** The last member of each object that has the row's name and is not null, or 0. */
export function jsonFindMembers(target: usize, tokens: usize, names: usize, validity: usize, rows: u32): void {
  for (let row: u32 = 0; row < rows; row++) {
    const token = tokenAt(tokens, row);
    const name = viewAt(names, row);
    let found: usize = 0;
    if (token != 0 && kindOf(token) == OBJECT_TOKEN && isValid(validity, row)) {
      for (let child = token + TOKEN_BYTES; child < nextOf(token); child = nextOf(child)) {
        const isNamed =
          lengthOf(child) == viewLength(name) && bytesEqual(startOf(child), viewStart(name), lengthOf(child));
        child += TOKEN_BYTES;
        if (isNamed && kindOf(child) != NULL_TOKEN) found = child;
      }
    }
    store<u32>(target + (row << 2), found);
  }
}
