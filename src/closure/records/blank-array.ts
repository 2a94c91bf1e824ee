const blank = Array.from<unknown>({ length: 4096 });

/**
 * An array to fill with values of any type. `new Array` would start with room for integers only, and V8 converts each
 * such array, and compiles each loop again, when it meets a fraction or an object.
 */
export function blankArray(length: number): unknown[] {
  return length <= blank.length ? blank.slice(0, length) : new Array<unknown>(length).fill(undefined);
}
