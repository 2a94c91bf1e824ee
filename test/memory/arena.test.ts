import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Arena } from '../../src/memory/arena.js';
import { Heap } from '../../src/memory/heap.js';
import { SLACK_BYTES } from '../../src/memory/heap-layout.js';

const heap = Heap.create(64 * 2 ** 20);

test('allocations are aligned and never overlap, and freeing an owner frees only its pages', () => {
  const requests = fc.array(fc.tuple(fc.nat(1), fc.oneof(fc.nat(100), fc.nat(400_000))), {
    maxLength: 60,
    size: 'max',
  });
  fc.assert(
    fc.property(requests, (sizes) => {
      const arenas = [new Arena(heap, 1), new Arena(heap, 2)];
      const taken = sizes.map(([owner, bytes]) => [arenas[owner].allocate(bytes), bytes]).sort(([a], [b]) => a - b);
      expect(
        taken.filter(([address, bytes], i) => address % 16 !== 0 || address + bytes + SLACK_BYTES > taken[i + 1]?.[0]),
      ).toEqual([]);
      heap.pages.freeAllOf(1);
      expect(heap.pages.usedBytes).toBe(arenas[1].bytes);
      arenas[1].free();
      expect(heap.pages.recount()).toBe(0);
    }),
  );
});

test('a rewound arena hands out the same memory again', () => {
  const arena = new Arena(heap, 1);
  const mark = arena.mark();
  const allocate = () => [100_000, 100_000, 100_000, 1_000_000].map((bytes) => arena.allocate(bytes));
  const first = allocate();
  arena.rewind(mark);
  expect(allocate()).toEqual(first);
  arena.free();
});

test('a full heap says which setting to raise', () => {
  expect(() => new Arena(heap, 1).allocate(2 ** 30)).toThrow(/UNABLE_TO_ACQUIRE_MEMORY.*spark\.executor\.memory/);
});
