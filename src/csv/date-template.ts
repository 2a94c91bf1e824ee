import type { DatePattern } from '../types/date-pattern/index.js';
import * as layout from './csv-layout.js';

const PARTS: Readonly<Record<string, number | undefined>> = {
  y: layout.PART_YEAR,
  M: layout.PART_MONTH,
  d: layout.PART_DAY,
  H: layout.PART_HOUR,
  m: layout.PART_MINUTE,
  s: layout.PART_SECOND,
};

/**
 * The usual text of a pattern, for the kernel: a byte for each of its bytes, with every number at its full width and no
 * optional section. Only patterns of numbers have one.
 */
export function dateTemplate({ tokens }: DatePattern): Uint8Array | undefined {
  const template: number[] = [];
  const required = tokens.slice(0, tokens.findLastIndex(({ kind }) => kind !== 'optional') + 1);
  for (const [i, token] of required.entries()) {
    if (token.kind === 'optional' || (token.kind === 'literal' && /\d/.test(token.text))) return undefined;
    if (token.kind === 'literal') {
      template.push(...Buffer.from(token.text));
      continue;
    }
    const [part, width] = [PARTS[token.letter], token.letter === 'y' ? 4 : 2];
    const standsAlone = required[i - 1]?.kind !== 'field' && required[i + 1]?.kind !== 'field';
    if (!part || template.includes(part) || !(token.count === width || (token.count === 1 && standsAlone)))
      return undefined;
    template.push(...Array<number>(width).fill(part));
  }
  const hasDate = [layout.PART_YEAR, layout.PART_MONTH, layout.PART_DAY].every((part) => template.includes(part));
  return hasDate ? Uint8Array.from(template) : undefined;
}
