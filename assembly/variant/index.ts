export { variantBound, variantBuild } from './build';
export { variantJoin, variantSelect, variantSelectVariants, variantSplit } from './read';
