export { countLineBytes, joinLines, splitLines } from './lines';
