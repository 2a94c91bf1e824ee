// MT19937, which Spark uses where it does not use XORShift.
const WORDS = 624;
const MIDDLE = 397;

function seeded(seed: bigint): Int32Array {
  const key = [seed >> 32n, seed].map((half) => Number(BigInt.asIntN(32, half)));
  const state = new Int32Array(WORDS);
  const spread = (i: number, factor: number): number => Math.imul(state[i - 1] ^ (state[i - 1] >>> 30), factor);
  state[0] = 19650218;
  for (let i = 1; i < WORDS; i++) state[i] = spread(i, 1812433253) + i;
  for (let step = 0, i = 1; step < 2 * WORDS - 1; step++) {
    state[i] =
      step < WORDS
        ? (state[i] ^ spread(i, 1664525)) + key[step % 2] + (step % 2)
        : (state[i] ^ spread(i, 1566083941)) - i;
    if (++i === WORDS) [state[0], i] = [state[WORDS - 1], 1];
  }
  state[0] = 0x80000000;
  return state;
}

/** 32 random bits at each call. */
export function mersenneWords(seed: bigint): () => number {
  const state = seeded(seed);
  let i = 0;
  return () => {
    const next = (i + 1) % WORDS;
    const joined = (state[i] & 0x80000000) | (state[next] & 0x7fffffff);
    let word = (state[i] = state[(i + MIDDLE) % WORDS] ^ (joined >>> 1) ^ (joined & 1 ? 0x9908b0df : 0));
    i = next;
    word ^= word >>> 11;
    word ^= (word << 7) & 0x9d2c5680;
    word ^= (word << 15) & 0xefc60000;
    return (word ^ (word >>> 18)) >>> 0;
  };
}

/** A whole number from 0 up to the bound at each call, drawn from the bits as Java does. */
export function mersenneTwister(seed: bigint): (bound: number) => number {
  const nextWord = mersenneWords(seed);
  return (bound) => {
    for (;;) {
      const bits = nextWord() >>> 1;
      if ((bound & -bound) === bound) return Math.floor((bits * bound) / 2 ** 31);
      if (bits - (bits % bound) + bound <= 2 ** 31) return bits % bound;
    }
  };
}
