import { isUtf8 } from 'node:buffer';
import type { Warnings } from '../../scheduler/warnings.js';
import { type Encoding, firstInvalidByte, UTF_8 } from '../../sources/text-encoding/index.js';

/** Says once for a split or a file that its text was not plain UTF-8. `text` starts at byte `position`. */
export function textWatcher(
  path: string,
  warnings: Warnings,
): (text: Buffer, position: number, encoding: Encoding) => void {
  let hasWarned = false;
  return (text, position, encoding) => {
    if (hasWarned || (encoding === UTF_8 && isUtf8(text))) return;
    hasWarned = true;
    if (encoding !== UTF_8) return warnings.count(`file(s) were read as ${encoding}`, 1, () => path);
    const place = (): string => `byte ${position + firstInvalidByte(text)} of ${path}`;
    warnings.count('part(s) of files are not valid UTF-8, and have U+FFFD where they are not', 1, place);
  };
}
