import { sparkError } from '../../errors/spark-error.js';
import { isNested, STRING, structField, type StructType, structType } from '../../types/data-type.js';
import type { DataFile, OpenFiles, OpenRequest } from '../file-format.js';
import { refuseDuplicates, requireTypes } from '../schemas.js';
import type { SourceContext } from '../source.js';
import { takeFirstLook } from './first-look.js';
import { defaultName, type FirstRecord, headerNames } from './header.js';
import { inferTypes } from './inference.js';
import { readOptions } from './options.js';
import type { CsvSplit, FileShape } from './splits.js';
import { CsvTable } from './table.js';

export async function openCsv(request: OpenRequest): Promise<OpenFiles<CsvSplit>> {
  const { files, settings, place: path } = request;
  const { caseSensitive } = settings;
  const given = readOptions(request);
  if (files.length === 0 && !request.schema) throw sparkError('UNABLE_TO_INFER_SCHEMA', { format: 'CSV', path });
  const givenSchema = request.schema && checkedSchema(request.schema, caseSensitive);
  const givenNames = givenSchema?.fields.map(({ name }) => name).filter((name) => name !== given.corruptRecordName);
  const look = takeFirstLook(files, given, givenNames?.length);
  const options = { ...given, dialect: look?.dialect ?? given.dialect };
  const names = givenNames ?? namesFrom(look?.firstRecord.fields ?? [], options.header, caseSensitive);
  const shape = { options, names, caseSensitive };
  const schema = givenSchema ?? (await schemaOfFiles(files, shape, request));
  return new CsvTable(schema, files, shape, settings);
}

function namesFrom(fields: FirstRecord['fields'], isHeader: boolean, caseSensitive: boolean): string[] {
  const names = isHeader ? headerNames(fields, caseSensitive) : fields.map((_, column) => defaultName(column));
  refuseDuplicates(names, caseSensitive);
  return names;
}

async function schemaOfFiles(
  files: readonly DataFile[],
  shape: FileShape,
  context: SourceContext,
): Promise<StructType> {
  const types = shape.options.inferSchema ? await inferTypes(files, shape, context) : shape.names.map(() => STRING);
  return structType(shape.names.map((name, column) => structField(name, types[column])));
}

function checkedSchema(schema: StructType, caseSensitive: boolean): StructType {
  requireTypes('CSV', schema, (type) => !isNested(type) && type.kind !== 'null' && type.kind !== 'calendarInterval');
  refuseDuplicates(
    schema.fields.map(({ name }) => name),
    caseSensitive,
  );
  return schema;
}
