// The driver calls nothing here, and the top level is long enough that Node 20 keeps no note of having run it.
export const names = [() => 1, () => 2, () => 3, () => 4, () => 5, () => 6, () => 7, () => 8].map(String);
export const lengths = names.map(Number).concat(names.map(Boolean), names.map(Number), names.map(Boolean));
export const table = { a: names[0], b: names[1], c: names[2], d: names[3], e: lengths[0], f: lengths[1] };

export const reject = (value: number): never => {
  throw new TypeError(`${value} is not wanted`);
};
