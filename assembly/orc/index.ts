export { decodeByteRuns, encodeByteRuns, packFlagsInPlace } from './byte-runs';
export { rescaleDecimals } from './decimals';
export { encodeIntegerRuns } from './integer-encoding';
export { decodeIntegerRuns1, decodeIntegerRuns2 } from './integer-runs';
export { decompressLzo } from './lzo';
export { joinTimestamps, splitTimestamps } from './timestamps';
export {
  concatenateViews,
  countFlags,
  listsOfLengths,
  longsToCodes,
  longsToFloating,
  narrowLongs,
  sumFloating,
  sumLongLengths,
  viewsOfLengths,
  widenToLongs,
} from './values';
export { decodeWideVarints, encodeWideVarints } from './varints';
