import { chunksOf, decodedInput } from '../compression/decoded-input.js';
import type { InputFile } from '../file-system/file-system.js';
import { Utf8Transcoder } from './decode.js';
import { type Encoding, UTF_8 } from './encodings.js';

/** A file as UTF-8. Unless it is that already, it can be read only from its start, like a compressed one. */
export function inputAsUtf8(input: InputFile, encoding: Encoding): InputFile {
  if (encoding === UTF_8) return input;
  return decodedInput(input, function* () {
    const transcoder = new Utf8Transcoder(encoding);
    for (const chunk of chunksOf(input)) yield transcoder.push(chunk);
    yield transcoder.end();
  });
}
