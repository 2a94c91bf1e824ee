// Finds the table's fields in one file: by name, or by position where Hive left the names out.
import { type SparkError, sparkError } from '../../errors/spark-error.js';
import * as T from '../../types/data-type.js';
import { quoteName, quoteType, sqlString } from '../../types/type-names.js';
import { FieldFinder } from '../columnar/field-finder.js';
import { type FileField, storedChildren } from './file-schema.js';
import type { Footer } from './footer.js';
import type { Column } from './split.js';
import { canRead } from './value-readers.js';

export interface Matching {
  readonly caseSensitive: boolean;
  readonly byPosition: boolean;
}

const hasHiveName = ({ name }: { name: string }): boolean => /^_col\d+$/.test(name);

/** A file of plain values is read as one column. */
function topFields({ root }: Footer): readonly FileField[] {
  return root.kind === 'struct' ? root.children : [root];
}

export function inferSchema(footer: Footer): T.StructType {
  function typeOf(field: FileField, path: readonly string[]): T.DataType {
    if (field.kind === 'uniontype') throw unionRefusal(path, footer);
    if (field.kind === 'struct') return structOf(field.children, path);
    const [first, second] = field.children.map((child) => typeOf(child, path));
    return field.type ?? (field.kind === 'array' ? T.arrayType(first) : T.mapType(first, second));
  }
  function structOf(fields: readonly FileField[], parent: readonly string[]): T.StructType {
    return T.structType(fields.map((field) => T.structField(field.name, typeOf(field, [...parent, field.name]))));
  }
  return structOf(topFields(footer), []);
}

function unionRefusal(path: readonly string[], { file }: Footer): SparkError {
  return sparkError('ORC_TYPE_NOT_SUPPORTED', { column: quoteName(path), path: file.path });
}

export class Binder {
  readonly #finder: FieldFinder<FileField>;
  readonly #fields: readonly FileField[];
  readonly #byPosition: boolean;

  constructor(
    private readonly footer: Footer,
    private readonly schema: T.StructType,
    { caseSensitive, byPosition }: Matching,
  ) {
    this.#finder = new FieldFinder(footer.file.path, caseSensitive);
    this.#fields = topFields(footer);
    this.#byPosition = byPosition || (this.#fields.every(hasHiveName) && !schema.fields.every(hasHiveName));
  }

  /** Throws if the file has the field with a type that it cannot be read from. */
  bind(index: number): Column {
    const { name, dataType } = this.schema.fields[index];
    const found = this.#byPosition ? this.#fields.at(index) : this.#finder.find([name], this.#fields);
    return this.#bindType(dataType, found, [name]);
  }

  /** The field as a plain column of the file, for its statistics. Undefined for one that is nested or unreadable. */
  flatField(index: number): FileField | 'missing' | undefined {
    const { name, dataType } = this.schema.fields[index];
    const found = this.#byPosition ? this.#fields.slice(index, index + 1) : this.#finder.candidates(name, this.#fields);
    if (found.length === 0) return 'missing';
    return found.length === 1 && canRead(found[0], dataType) ? found[0] : undefined;
  }

  #bindType(type: T.DataType, field: FileField | undefined, path: readonly string[]): Column {
    const name = path[path.length - 1];
    if (!field) return { name, type, stored: undefined, children: [] };
    if (field.kind === 'uniontype') throw unionRefusal(path, this.footer);
    if (T.isNested(type) ? field.kind !== type.kind : !canRead(field, type)) {
      throw sparkError('FAILED_READ_FILE.ORC_COLUMN_DATA_TYPE_MISMATCH', {
        path: this.footer.file.path,
        column: quoteName(path),
        expectedType: quoteType(type),
        actualType: field.type ? sqlString(field.type) : field.kind.toUpperCase(),
      });
    }
    const children = storedChildren(type).map((child, i) => {
      if (type.kind !== 'struct') return this.#bindType(child, field.children[i], path);
      const inner = [...path, type.fields[i].name];
      return this.#bindType(child, this.#finder.find(inner, field.children), inner);
    });
    return { name, type, stored: { id: field.id, kind: field.kind, type: field.type }, children };
  }
}
