import { fileURLToPath } from 'node:url';

/** The path of a file in `build/`. This module runs from `build/js/` or, under test, from `src/memory/`. */
export function buildFile(name: string): string {
  return fileURLToPath(new URL(`../../build/${name}`, import.meta.url));
}
