export { readByteArrays, viewFixedBytes } from './byte-arrays';
export { compressLz4, compressSnappy } from './compress';
export { holdsLongBelow, int96ToMicroseconds, nanosecondsToMicroseconds, rebaseJulianDays } from './datetimes';
export { decodeDeltas, joinByteArrays, measureByteArrays } from './delta';
export { decodeHybrid } from './hybrid';
export { assembleEntries, countLevels, holdsNull, levelsOfRows, markLevels, spreadValues } from './levels';
export { decompressLz4 } from './lz4';
export {
  bigEndianToIntegers,
  extendInts,
  extendLongs,
  floatsToDoubles,
  holdsNegative,
  interleaveStreams,
  intsToDoubles,
  narrowInts,
  scaleLongs,
  scaleWideIntegers,
} from './numbers';
export { decompressSnappy } from './snappy';
