import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { referencePages } from '../scripts/reference-pages.mjs';

test('the reference pages are current', async () => {
  const pages = await referencePages();
  expect(pages).toHaveLength(3);
  for (const [file, text] of pages) expect(readFileSync(file, 'utf8'), 'Run `npm run docs`').toBe(text);
});
