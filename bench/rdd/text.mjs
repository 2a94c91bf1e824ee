import { appendFileSync, readFileSync } from 'node:fs';

const VOCABULARY = 20_000;
const LINES = 14_000;
const LINE_LENGTH = 66;

/** Lines of made-up words, of which the short ones are frequent, as Zipf's law has it for prose. */
function prose() {
  let state = 1;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const letter = () => String.fromCharCode(97 + Math.floor(random() * 26));
  const words = Array.from({ length: VOCABULARY }, (_, rank) =>
    Array.from({ length: 1 + Math.floor(Math.log(rank + 1) * 0.6 + random() * 3) }, letter).join(''),
  );
  const word = () => words[Math.floor(VOCABULARY ** random()) - 1];
  return Array.from({ length: LINES }, () => {
    let line = word();
    while (line.length < LINE_LENGTH) line += ` ${word()}`;
    return `${line}\n`;
  }).join('');
}

/** Writes the text of `source`, or else made-up prose, again and again until `path` has at least `bytes`. */
export function writeText(path, bytes, source) {
  const text = Buffer.from(source ? `${readFileSync(source, 'utf8').replace(/^\ufeff/, '')}\n` : prose());
  for (let written = 0; written < bytes; written += text.length) appendFileSync(path, text);
}
