// A character is compared as its UTF-8 bytes in one little-endian word, which is also how the escape is passed.
import { characterWidth } from './characters';
import { findBytes } from './search';

const ANY_RUN: u32 = 0x25; // %
const ANY_ONE: u32 = 0x5f; // _

function characterAt(at: usize, end: usize): u32 {
  return load<u32>(at) & (u32.MAX_VALUE >> (32 - 8 * characterWidth(at, end)));
}

/** The offset after the first escape that stands before nothing or before an ordinary character, or 0 if none does. */
export function findBadEscape(pattern: usize, length: u32, escape: u32): u32 {
  const end = pattern + length;
  for (let at = pattern; at < end; at += characterWidth(at, end)) {
    if (characterAt(at, end) != escape) continue;
    at += characterWidth(at, end);
    if (at == end) return length;
    const escaped = characterAt(at, end);
    if (escaped != ANY_RUN && escaped != ANY_ONE && escaped != escape) return u32(at - pattern);
  }
  return 0;
}

/**
 * Matches a valid pattern. After a mismatch only the latest `%` takes one more character, since whatever an earlier one
 * could take, that one can too. So the work is at most the product of the two lengths.
 */
export function matchesLike(text: usize, length: u32, pattern: usize, patternLength: u32, escape: u32): bool {
  const textEnd = text + length;
  const patternEnd = pattern + patternLength;
  let retryPattern: usize = 0;
  let retryText: usize = 0;
  while (text < textEnd || pattern < patternEnd) {
    if (pattern < patternEnd) {
      const isEscaped = characterAt(pattern, patternEnd) == escape;
      if (isEscaped) pattern += characterWidth(pattern, patternEnd);
      const wanted = characterAt(pattern, patternEnd);
      pattern += characterWidth(pattern, patternEnd);
      if (wanted == ANY_RUN && !isEscaped) {
        if (pattern == patternEnd) return true;
        retryPattern = pattern;
        retryText = text;
        continue;
      }
      if (text == textEnd) return false;
      if ((wanted == ANY_ONE && !isEscaped) || wanted == characterAt(text, textEnd)) {
        text += characterWidth(text, textEnd);
        continue;
      }
    }
    if (retryPattern == 0) return false;
    retryText += characterWidth(retryText, textEnd);
    const next = u32(load<u8>(retryPattern));
    if (next < 0x80 && next != ANY_ONE && next != escape) {
      // No place can match before that letter comes again.
      const distance = findBytes(retryText, i32(textEnd - retryText), retryPattern, 1);
      if (distance < 0) return false;
      retryText += distance;
    }
    text = retryText;
    pattern = retryPattern;
  }
  return true;
}
