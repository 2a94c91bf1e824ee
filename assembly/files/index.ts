export { countLineBytes, joinLines, splitLines } from './lines';
export { murmurHashRows, xxHashRows } from './murmur';
