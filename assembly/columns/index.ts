export { bytesEqual, compareBytes, copyBytes, copyShort, fillBytes } from './bytes';
export { fillSequence, gather, scatterSequence, selectWhere, splitSelection } from './gather';
export { countListElements, listElementPositions, packLists } from './lists';
export { countLongStringBytes, moveLongStrings, rebaseViews, writeView } from './views';
