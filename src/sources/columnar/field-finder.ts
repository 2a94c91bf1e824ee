import { quoteName } from '../../types/type-names.js';
import { readFailure } from '../files.js';

/** Looks names up among the fields of one file. */
export class FieldFinder<Field extends { readonly name: string }> {
  readonly #byName = new Map<readonly Field[], Map<string, Field[]>>();

  constructor(
    private readonly file: string,
    private readonly caseSensitive: boolean,
  ) {}

  /** A name in the same letter case wins over the others. */
  candidates(name: string, fields: readonly Field[]): Field[] {
    let index = this.#byName.get(fields);
    if (!index) {
      this.#byName.set(fields, (index = new Map<string, Field[]>()));
      for (const field of fields) {
        const key = field.name.toLowerCase();
        if (!index.get(key)?.push(field)) index.set(key, [field]);
      }
    }
    const alike = index.get(name.toLowerCase()) ?? [];
    const exact = alike.filter((field) => field.name === name);
    return exact.length > 0 || this.caseSensitive ? exact : alike;
  }

  /** The field with the last name of `path`. Throws if that could mean several. */
  find(path: readonly string[], fields: readonly Field[]): Field | undefined {
    const found = this.candidates(path[path.length - 1], fields);
    if (found.length > 1)
      throw readFailure(this.file, `it has ${found.length} columns that ${quoteName(path)} could mean`);
    return found.at(0);
  }
}
