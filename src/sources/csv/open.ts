import { sparkError } from '../../errors/spark-error.js';
import type { Table } from '../../plan/table.js';
import type { ReadRequest } from '../../plan/unresolved.js';
import { isNested, STRING, structField, type StructType, structType } from '../../types/data-type.js';
import { quoteName, quoteType } from '../../types/type-names.js';
import { type FileStatus, listFiles } from '../files.js';
import type { SourceContext } from '../source.js';
import { takeFirstLook } from './first-look.js';
import { defaultName, type FirstRecord, headerNames, nameKey } from './header.js';
import { inferTypes } from './inference.js';
import { readOptions } from './options.js';
import type { FileShape } from './splits.js';
import { CsvTable } from './table.js';

export async function openCsv(request: ReadRequest, context: SourceContext): Promise<Table> {
  const { settings } = context;
  const { caseSensitive } = settings;
  const given = readOptions(request);
  const path = request.paths.join(', ');
  const files = await listFiles(request.paths);
  if (files.length === 0 && !request.schema) throw sparkError('UNABLE_TO_INFER_SCHEMA', { format: 'CSV', path });
  const givenSchema = request.schema && checkedSchema(request.schema, given.corruptRecordName, caseSensitive);
  const givenNames = givenSchema?.fields.map(({ name }) => name).filter((name) => name !== given.corruptRecordName);
  const look = takeFirstLook(files, given, givenNames?.length);
  const options = { ...given, dialect: look?.dialect ?? given.dialect };
  const names = givenNames ?? namesFrom(look?.firstRecord.fields ?? [], options.header, caseSensitive);
  const shape = { options, names, caseSensitive };
  const schema = givenSchema ?? (await schemaOfFiles(files, shape, context));
  return new CsvTable(`csv ${path}`, schema, files, shape, settings);
}

function namesFrom(fields: FirstRecord['fields'], isHeader: boolean, caseSensitive: boolean): string[] {
  const names = isHeader ? headerNames(fields, caseSensitive) : fields.map((_, column) => defaultName(column));
  refuseDuplicates(names, caseSensitive);
  return names;
}

async function schemaOfFiles(
  files: readonly FileStatus[],
  shape: FileShape,
  context: SourceContext,
): Promise<StructType> {
  const types = shape.options.inferSchema ? await inferTypes(files, shape, context) : shape.names.map(() => STRING);
  return structType(shape.names.map((name, column) => structField(name, types[column])));
}

/** The user's schema with every field nullable, as in Spark: any field of a file can be empty. */
function checkedSchema({ fields }: StructType, corruptRecordName: string, caseSensitive: boolean): StructType {
  for (const { name, dataType } of fields) {
    const [columnName, columnType] = [quoteName(name), quoteType(dataType)];
    if (name === corruptRecordName && dataType.kind !== 'string') {
      throw sparkError('INVALID_CORRUPT_RECORD_TYPE', { columnName, actualType: columnType });
    }
    if (isNested(dataType) || dataType.kind === 'null' || dataType.kind === 'calendarInterval') {
      throw sparkError('UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE', { format: 'CSV', columnName, columnType });
    }
  }
  const names = fields.map(({ name }) => name);
  refuseDuplicates(names, caseSensitive);
  return structType(fields.map(({ name, dataType }) => structField(name, dataType)));
}

function refuseDuplicates(names: readonly string[], caseSensitive: boolean): void {
  const seen = new Set<string>();
  for (const name of names) {
    const key = nameKey(name, caseSensitive);
    if (seen.has(key)) throw sparkError('COLUMN_ALREADY_EXISTS', { columnName: quoteName(name) });
    seen.add(key);
  }
}
