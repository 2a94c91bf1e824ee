import type { PathStep } from '../../types/variant/node.js';

const STEP = /\.([^.[]+)|\['([^']*)'\]|\["([^"]*)"\]|\[(\d+)\]/y;
const MAX_POSITION = 2 ** 31 - 1;

/** Undefined for a text that is no path. */
export function parseVariantPath(text: string): PathStep[] | undefined {
  if (!text.startsWith('$')) return undefined;
  const steps: PathStep[] = [];
  for (STEP.lastIndex = 1; STEP.lastIndex < text.length;) {
    const match: (string | undefined)[] | null = STEP.exec(text);
    if (!match || Number(match[4]) > MAX_POSITION) return undefined;
    steps.push(match[1] ?? match[2] ?? match[3] ?? Number(match[4]));
  }
  return steps;
}

export function formatVariantPath(path: readonly PathStep[]): string {
  return `$${path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('')}`;
}
