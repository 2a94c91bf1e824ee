export { choosePivots, chooseRows, countFlagged, seekValues, shiftRows } from './frames';
export { fillDenseRanks, fillEnds, fillStarts, findMark, flagWithinRank, markChanges } from './marks';
