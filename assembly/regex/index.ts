export { findMatches } from './machine';
export {
  flagMatchedRows,
  listMatches,
  locateOnlyMatches,
  replaceMatches,
  splitAtMatches,
  viewOnlyMatches,
} from './results';
