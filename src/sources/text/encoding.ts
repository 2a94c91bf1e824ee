import { openContents } from '../compression/compressions.js';
import type { DataFile } from '../file-format.js';
import type { InputFile } from '../files.js';
import { detectEncoding, type Encoding, UTF_8 } from '../text-encoding/index.js';
import { inputAsUtf8 } from '../text-encoding/transcoded-input.js';

/** The start of a file that tells its encoding. Each split looks at it again. */
const HEAD_BYTES = 64 * 1024;

/** What the option states, or else whether to find out. Without it, the bytes pass as they are. */
export type EncodingChoice = { readonly stated: Encoding } | 'detect' | undefined;

/** A file's contents in UTF-8, and what they were in. */
export function openText(file: DataFile, choice: EncodingChoice): { input: InputFile; encoding: Encoding } {
  const input = openContents(file);
  try {
    const encoding = choice === 'detect' ? detectedIn(input) : (choice?.stated ?? UTF_8);
    return { input: inputAsUtf8(input, encoding), encoding };
  } catch (error) {
    input.close();
    throw error;
  }
}

function detectedIn(input: InputFile): Encoding {
  const head = Buffer.allocUnsafe(Math.min(HEAD_BYTES, input.size));
  const bytes = input.read(head, 0);
  return detectEncoding(head.subarray(0, bytes), bytes === input.size) ?? UTF_8;
}
