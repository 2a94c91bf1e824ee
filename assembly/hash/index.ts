export { bucketsOfHashes, hashColumn, orderByBucket, zeroNulls } from './hash';
export { chainRows, flagChains, pairChained, pairUnique } from './join-chains';
export { addToBitmap, numberMembers, rankBitmap, selectMembers, widenBounds } from './key-bitmap';
export { combineCodes, lookUpKeys, rehashSlots, scatterByCodes, selectNewCodes } from './key-table';
