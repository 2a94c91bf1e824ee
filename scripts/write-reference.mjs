import { writeFileSync } from 'node:fs';
import { referencePages } from './reference-pages.mjs';

for (const [file, text] of await referencePages()) writeFileSync(file, text);
