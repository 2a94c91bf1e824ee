export { variantBound, variantBuild } from './build';
export { variantJoin, variantSelect, variantSplit } from './read';
