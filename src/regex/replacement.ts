import type { Regex } from './syntax.js';

/** Java's replacement as plain text and numbers of groups. Undefined if it is not valid for the pattern. */
export function parseReplacement(text: string, { groupCount, groupNames }: Regex): (string | number)[] | undefined {
  const pieces: (string | number)[] = [];
  for (const [whole, escaped, name, digits] of text.matchAll(/\\(.)|\$\{(\w+)\}|\$(\d+)|[^\\$]+|./gsu)) {
    if (digits !== undefined) {
      // A further digit belongs to the number only if there is such a group.
      let length = 1;
      while (length < digits.length && Number(digits.slice(0, length + 1)) <= groupCount) length++;
      pieces.push(Number(digits.slice(0, length)), digits.slice(length));
    } else if (name !== undefined) pieces.push(groupNames.get(name) ?? Infinity);
    else if (whole === '$' || whole === '\\') return undefined;
    else pieces.push(escaped ?? whole);
  }
  if (pieces.some((piece) => typeof piece === 'number' && piece > groupCount)) return undefined;
  return pieces.filter((piece) => piece !== '');
}
