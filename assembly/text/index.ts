export { changeAsciiCase } from './case';
export {
  codePointAt,
  countCharacters,
  countLeading,
  countTrailing,
  reverseCharacters,
  skipCharacters,
} from './characters';
export { findBadEscape, matchesLike } from './like';
export { editDistance, findInList, findOccurrence, translateBytes } from './parts';
export { countOccurrences, findBytes, repeatBytes, replaceBytes } from './search';
export { compareUtf16, countUtf16Units } from './utf16';
