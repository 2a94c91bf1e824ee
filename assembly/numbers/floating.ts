/** The exact remainder, with the dividend's sign. WebAssembly has no instruction for it. */
export function floatingRemainder(dividend: f64, divisor: f64): f64 {
  return dividend % divisor;
}
