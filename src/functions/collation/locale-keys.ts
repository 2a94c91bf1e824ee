// `Intl` compares strings but gives no sort keys, which grouping, joining and sorting need. So the characters are sorted
// once, and a key lists their ranks level by level:
//
//   | rank of each letter | 0 | rank with its accent | 0 | rank with its case |
import type { Collation } from '../../types/collation.js';

/** What sorts after every letter, and what keeps two letters from counting as one. */
const [LAST, JOINER] = ['\uffff', '\u034f'];
const MAX_EXPANSION = 32;

/** The scripts below the ideographs. Beyond them, code points are in order, except in the locales that sort ideographs. */
function alphabetOf(locale: string): string[] {
  const characters = Array.from({ length: /^(zh|ja|ko)\b/.test(locale) ? 0xa000 : 0x3200 }, (_, i) =>
    String.fromCharCode(i),
  );
  return characters.filter((character) => /\p{Assigned}/u.test(character));
}

/** Weights are kept as text of one byte a character, with no zero byte at their start. */
const weightOf = (rank: number): string => String.fromCharCode(1 + (rank >> 8), rank & 0xff);

class Level {
  readonly #compare: (left: string, right: string) => number;
  readonly #ranks: string[] = [];
  readonly #weights = new Map<string, string>();

  /** `expands` says that a letter such as ß weighs as much as the ones that it is sorted as. */
  constructor(
    { compare }: Intl.Collator,
    alphabet: string[],
    private readonly expands: boolean,
  ) {
    this.#compare = compare;
    for (const character of alphabet.sort(compare)) {
      const previous = this.#ranks.at(-1);
      if (compare(character, previous === undefined ? '' : expands ? previous + LAST : previous) > 0)
        this.#ranks.push(character);
    }
  }

  weigh(unit: string): string {
    let weight = this.#weights.get(unit);
    if (weight === undefined) this.#weights.set(unit, (weight = this.#weighAnew(unit)));
    return weight;
  }

  /** The last rank that, after the prefix, does not pass the unit. */
  #rankOf(prefix: string, unit: string): number {
    let [low, high] = [0, this.#ranks.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#compare(prefix + this.#ranks[middle], unit) <= 0) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }

  #weighAnew(unit: string): string {
    if (this.#compare(unit, '') === 0) return '';
    const parts = [...unit.normalize('NFKD').normalize('NFC')];
    if (!this.expands && parts.length > 1 && parts.join('') !== unit && this.#compare(parts.join(''), unit) === 0)
      return parts.map((part) => this.weigh(part)).join('');
    let [spelled, weight] = ['', ''];
    for (let step = 0; step < (this.expands ? MAX_EXPANSION : 1); step++) {
      const rank = this.#rankOf(spelled, unit);
      if (rank < 0) break;
      [spelled, weight] = [spelled + this.#ranks[rank] + JOINER, weight + weightOf(rank)];
      if (this.#compare(spelled, unit) === 0) return weight;
      if (this.#compare(spelled + LAST, unit) < 0) break;
    }
    // It lies between two ranks, where its plainest spelling tells it from its neighbours.
    const plain = unit.normalize('NFKC').toLowerCase();
    const spelling = Buffer.from(this.#compare(plain, unit) === 0 ? plain : unit).toString('latin1');
    return `${weightOf(this.#rankOf('', unit))}\xff${spelling}\0`;
  }
}

export function collatorFor({ locale, ignoresCase, ignoresAccents }: Collation): Intl.Collator {
  const sensitivity = ignoresAccents ? (ignoresCase ? 'base' : 'case') : ignoresCase ? 'accent' : 'variant';
  return new Intl.Collator(locale, { sensitivity });
}

export function localeKeys(collation: Collation): (text: string) => Uint8Array {
  const alphabet = alphabetOf(collation.locale as string);
  const base = collatorFor({ ...collation, ignoresCase: true, ignoresAccents: true });
  const levels = [new Level(base, alphabet, true)];
  if (!collation.ignoresAccents)
    levels.push(new Level(collatorFor({ ...collation, ignoresCase: true }), alphabet, false));
  if (!collation.ignoresCase) levels.push(new Level(collatorFor(collation), alphabet, false));
  const joined = new Map<string, boolean>();

  /** Whether they are one letter, as ch is in Czech. */
  function joins(unit: string, next: string): boolean {
    let result = joined.get(unit + next);
    if (result === undefined) {
      result = base.compare(unit + next, unit + JOINER + next) !== 0;
      if (joined.size < 2 ** 18) joined.set(unit + next, result);
    }
    return result;
  }

  return (text) => {
    const units: string[] = [];
    for (const character of text.normalize('NFC')) {
      if (units.length > 0 && joins(units[units.length - 1], character)) units[units.length - 1] += character;
      else units.push(character);
    }
    return Buffer.from(levels.map((level) => units.map((unit) => level.weigh(unit)).join('')).join('\0'), 'latin1');
  };
}
