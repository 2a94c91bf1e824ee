export { countLineBytes, joinLines, splitLines } from './lines';
export { murmurHashRows } from './murmur';
