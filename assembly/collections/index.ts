export {
  alignElements,
  chainElements,
  widenLists,
  mergeLists,
  placeSegments,
  repeatedLists,
  reversedIndexes,
  sliceLists,
} from './arrange';
export { expandLists } from './expand';
export { joinStrings, measureJoined } from './join';
export { advanceMerges, beginMerges, listMergeHeads } from './merge-sort';
export {
  arePacked,
  countFlaggedElements,
  emptyNullLists,
  flagListsWith,
  listOwners,
  listPositions,
  replaceMisses,
} from './ranges';
export { extremeElements, findEqualElements, flagEqualElements, locateElements, ordinalsOfElements } from './search';
export { fillSequences, measureSequences } from './sequence';
export { lastEqualElements, splitSides, traceIndexes } from './sets';
export { longestList, sortShortLists } from './sort';
