import fc from 'fast-check';
import { arbitraryType, arbitraryValue } from '../../support/arbitraries.js';

/** Tables whose columns share one type and a few values, so that they are often equal. */
export function tablesOfOneType(width, { orderable = true, maxRows = 20 } = {}) {
  return arbitraryType({ orderable }).chain((type) =>
    fc.array(arbitraryValue(type), { minLength: 1, maxLength: 8 }).chain((pool) => {
      const row = fc.array(fc.constantFrom(...pool), { minLength: width, maxLength: width });
      return fc
        .array(row, { maxLength: maxRows, size: 'max' })
        .map((rows) => ({ types: Array(width).fill(type), rows }));
    }),
  );
}
