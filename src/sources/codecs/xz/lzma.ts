// LZMA's model. Coding and decoding take the same path through it, so it is written once: each method is given the value
// to write, which a decoder ignores, and returns the value that the stream has.

export interface BitCoder {
  /** Codes a bit by the chance of a 0 at `chances[index]`, and adapts that. */
  bit(chances: Uint16Array, index: number, bit: number): number;
  /** Codes a bit of even chances. */
  plain(bit: number): number;
}

export const CHANCE_BITS = 11;
const MIN_MATCH = 2;
export const MAX_MATCH = 273;
/** 3 bits of the byte before and 2 of the position: what xz uses unless it is told otherwise. */
export const USUAL_PROPERTIES = 93;

const ADAPTATION_BITS = 5;
/** In the states below this, the last packet was a literal. */
const LITERAL_STATES = 7;
const STATES = 12;
const POSITIONS = 16;
/** From this slot on, the middle bits of a distance are plain. */
const FIRST_FAR_SLOT = 14;
const ALIGN_BITS = 4;

export function adapted(chance: number, bit: number): number {
  return bit ? chance - (chance >> ADAPTATION_BITS) : chance + (((1 << CHANCE_BITS) - chance) >> ADAPTATION_BITS);
}

const chancesOf = (count: number): Uint16Array => new Uint16Array(count).fill(1 << (CHANCE_BITS - 1));
/** Two choices, a short and a middle tree for each position, and a long tree. */
const lengthChances = (): Uint16Array => chancesOf(2 + 2 * 8 * POSITIONS + 256);

export class LzmaModel {
  /** The last four distances, each less 1. */
  readonly recent = [0, 0, 0, 0];
  coder!: BitCoder;
  #state = 0;
  readonly #contextBits: number;
  readonly #literalMask: number;
  readonly #positionMask: number;
  readonly #literals: Uint16Array;
  readonly #isMatch = chancesOf(STATES * POSITIONS);
  readonly #isLongRepeat = chancesOf(STATES * POSITIONS);
  /** Whether it repeats a distance, and whether that is older than the first, second and third. */
  readonly #isOlder = chancesOf(4 * STATES);
  readonly #slots = chancesOf(4 * 64);
  readonly #nearBits = chancesOf(128);
  readonly #alignBits = chancesOf(1 << ALIGN_BITS);
  readonly #matchLengths = lengthChances();
  readonly #repeatLengths = lengthChances();

  constructor(properties: number) {
    const [context, literal, position] = [properties % 9, Math.floor(properties / 9) % 5, Math.floor(properties / 45)];
    if (context + literal > 4 || position > 4) throw new Error('its properties are not valid');
    this.#contextBits = context;
    this.#literalMask = (1 << literal) - 1;
    this.#positionMask = (1 << position) - 1;
    this.#literals = chancesOf(0x300 << (context + literal));
  }

  isMatch(at: number, isMatch = false): boolean {
    return this.coder.bit(this.#isMatch, this.#state * POSITIONS + (at & this.#positionMask), Number(isMatch)) === 1;
  }

  /** The byte at `at` of the text, which starts at the dictionary's start. */
  literal(text: Uint8Array, at: number): number {
    const { coder } = this;
    const before = at > 0 ? text[at - 1] : 0;
    const base = 0x300 * (((at & this.#literalMask) << this.#contextBits) + (before >> (8 - this.#contextBits)));
    // After a match, the byte that would have continued it is a context for as long as the two agree.
    let agrees = this.#state >= LITERAL_STATES;
    const expected = agrees ? text[at - this.recent[0] - 1] : 0;
    let symbol = 1;
    for (let shift = 7; shift >= 0; shift--) {
      const hint = (expected >> shift) & 1;
      const bit = coder.bit(this.#literals, base + (agrees ? (1 + hint) << 8 : 0) + symbol, (text[at] >> shift) & 1);
      symbol = (symbol << 1) | bit;
      agrees &&= bit === hint;
    }
    this.#state = this.#state < 4 ? 0 : this.#state - (this.#state < 10 ? 3 : 6);
    return symbol & 0xff;
  }

  /** Returns the length. The distance, less 1, is then `recent[0]`. */
  match(at: number, length = MIN_MATCH, distance = 0): number {
    const { coder, recent } = this;
    const [state, position] = [this.#state, at & this.#positionMask];
    const followsLiteral = state < LITERAL_STATES;
    const known = recent.indexOf(distance);
    let age = -1;
    while (age < 3 && coder.bit(this.#isOlder, (age + 1) * STATES + state, Number(known > age))) age++;
    if (age === 0 && !coder.bit(this.#isLongRepeat, state * POSITIONS + position, 1)) {
      this.#state = followsLiteral ? 9 : 11;
      return 1;
    }
    const extra = this.#length(age < 0 ? this.#matchLengths : this.#repeatLengths, position, length - MIN_MATCH);
    const chosen = age < 0 ? this.#distance(Math.min(extra, 3), distance) : recent[age];
    for (let i = age < 0 ? 3 : age; i > 0; i--) recent[i] = recent[i - 1];
    recent[0] = chosen;
    this.#state = (followsLiteral ? 7 : 10) + Number(age >= 0);
    return extra + MIN_MATCH;
  }

  #length(chances: Uint16Array, position: number, value: number): number {
    if (!this.coder.bit(chances, 0, Number(value >= 8))) return this.#tree(chances, 2 + 16 * position, 3, value);
    if (!this.coder.bit(chances, 1, Number(value >= 16)))
      return 8 + this.#tree(chances, 10 + 16 * position, 3, value - 8);
    return 16 + this.#tree(chances, 2 + 16 * POSITIONS, 8, value - 16);
  }

  /** A slot gives the number of bits and the second highest. The others follow. */
  #distance(context: number, value: number): number {
    const highest = 31 - Math.clz32(value);
    const slot = this.#tree(
      this.#slots,
      64 * context,
      6,
      value < 4 ? value : 2 * highest + ((value >>> (highest - 1)) & 1),
    );
    if (slot < 4) return slot;
    const bits = (slot >> 1) - 1;
    let distance = (2 | (slot & 1)) * 2 ** bits;
    if (slot < FIRST_FAR_SLOT) return distance + this.#reverseTree(this.#nearBits, distance - slot, bits, value);
    for (let shift = bits - 1; shift >= ALIGN_BITS; shift--)
      distance += this.coder.plain((value >>> shift) & 1) << shift;
    return distance + this.#reverseTree(this.#alignBits, 0, ALIGN_BITS, value);
  }

  #tree(chances: Uint16Array, base: number, bits: number, value: number): number {
    let node = 1;
    for (let shift = bits - 1; shift >= 0; shift--)
      node = (node << 1) | this.coder.bit(chances, base + node, (value >> shift) & 1);
    return node - (1 << bits);
  }

  #reverseTree(chances: Uint16Array, base: number, bits: number, value: number): number {
    let result = 0;
    for (let shift = 0, node = 1; shift < bits; shift++) {
      const bit = this.coder.bit(chances, base + node, (value >> shift) & 1);
      node = (node << 1) | bit;
      result |= bit << shift;
    }
    return result;
  }
}
