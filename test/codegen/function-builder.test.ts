import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FunctionBuilder } from '../../src/codegen/function-builder.js';
import { f64, i32, i64, select } from '../../src/codegen/instructions.js';
import { withWorkspace } from '../support/workspace.js';

/** Compiles the function that `write` builds from its two parameters, and calls it. */
function run(write, ...args) {
  const code = new FunctionBuilder();
  const module = new WebAssembly.Module(code.encode(write(code, ...code.parameters)));
  return withWorkspace(({ heap }) => {
    const env = { ...heap.kernels, memory: heap.handle.memory };
    return new WebAssembly.Instance(module, { env }).exports.run(...args);
  });
}

test('constants keep their value', () => {
  fc.assert(
    fc.property(fc.integer(), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.double(), (small, large, real) => {
      expect(run(() => i32.const(small))).toBe(small);
      expect(run(() => i32.wrap_i64(i64.shr_s(i64.const(large), i64.const(32))))).toBe(Number(large >> 32n));
      expect(run(() => i32.wrap_i64(i64.const(large)))).toBe(Number(BigInt.asIntN(32, large)));
      expect(run(() => f64.lt(f64.const(real), f64.const(small)))).toBe(Number(real < small));
    }),
    { numRuns: 50 },
  );
});

test.each([
  ['add', (a, b) => (a + b) | 0],
  ['mul', Math.imul],
  ['xor', (a, b) => a ^ b],
  ['shr_u', (a, b) => (a >>> b) | 0],
  ['rotr', (a, b) => (a >>> b) | (a << -b)],
  ['lt_s', (a, b) => Number(a < b)],
  ['ge_u', (a, b) => Number(a >>> 0 >= b >>> 0)],
])('i32.%s has the right opcode', (name, reference) => {
  fc.assert(
    fc.property(
      fc.integer(),
      fc.integer(),
      (a, b) => run((_, left, right) => i32[name](left, right), a, b) === reference(a, b),
    ),
    { numRuns: 20 },
  );
});

test('branches reach their labels through any nesting', () => {
  function sumOfOddNumbers(code, limit) {
    const [sum, next] = [code.local('i32'), code.local('i32')];
    code.block((done) =>
      code.loop((again) => {
        code.set(next, i32.add(next, i32.const(1)));
        code.if(
          i32.gt_s(next, limit),
          () => code.branch(done),
          () => code.set(sum, i32.add(sum, select(i32.and(next, i32.const(1)), next, i32.const(0)))),
        );
        code.branch(again);
      }),
    );
    return sum;
  }
  expect([0, 1, 20].map((limit) => run(sumOfOddNumbers, limit))).toEqual([0, 1, 100]);
});

test('a function can have hundreds of locals, and call kernels', () => {
  function yearAfterManyDays(code, start) {
    let days = start;
    for (let i = 0; i < 400; i++) days = code.let(i32.add(days, i32.const(1)));
    return code.call('yearOf', 'i32', i64.extend_i32_s(days));
  }
  expect(run(yearAfterManyDays, 0)).toBe(1971);
});
