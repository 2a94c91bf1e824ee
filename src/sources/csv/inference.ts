import type { Batch } from '../../columns/batch.js';
import { batchOf, valueReader } from '../../columns/values.js';
import type { Vector } from '../../columns/vector.js';
import type { Heap } from '../../memory/heap.js';
import { withLocalWorkspace } from '../../memory/local-workspace.js';
import type { Workspace } from '../../memory/workspace.js';
import { type DataType, NULL, STRING } from '../../types/data-type.js';
import type { DataFile } from '../file-format.js';
import type { SourceContext } from '../source.js';
import { Converter } from './converter.js';
import { type InferenceRules, typeOfField, widerType } from './inferred-types.js';
import {
  type CsvSplit,
  type FileRange,
  type FileShape,
  type InferenceTask,
  readRecords,
  splitFiles,
} from './splits.js';

/** Enough pieces to keep every worker busy, and for a sample to come from all over a large file. */
const PIECE_BYTES = 8 * 2 ** 20;
/** Sampling less of a piece than this would save nothing. */
const LEAST_SAMPLE_BYTES = 64 * 1024;

/** The type of each column, from a pass over the files. */
export async function inferTypes(
  files: readonly DataFile[],
  shape: FileShape,
  { settings, collect }: SourceContext,
): Promise<DataType[]> {
  const task: InferenceTask = { kind: 'inference', prefersNtz: settings.timestampType === 'TIMESTAMP_NTZ' };
  const splits = splitFiles(files, shape, Math.min(PIECE_BYTES, settings.maxPartitionBytes)).map((range): CsvSplit => {
    const sampled = Math.max(LEAST_SAMPLE_BYTES, Math.ceil(range.bytes * shape.options.samplingRatio));
    return sampled < range.bytes ? { ...range, bytes: sampled, end: range.start + sampled, task } : { ...range, task };
  });
  const isSmall = splits.reduce((bytes, split) => bytes + split.bytes, 0) < settings.driverTaskBytes;
  const found = isSmall
    ? splits.map((split) => withLocalWorkspace((workspace) => typesInRange(split, task, workspace)))
    : (await collect(splits, [STRING])).map(([types]) => JSON.parse(types as string) as DataType[]);
  return shape.names.map((_, column) => {
    const type = found.reduce((wider, types) => widerType(wider, types[column]), NULL);
    return type.kind === 'null' ? STRING : type;
  });
}

/** A worker's share of the pass. Its one value is the list of types as JSON. */
export function* reportTypes(range: FileRange, task: InferenceTask, workspace: Workspace): Generator<Batch> {
  yield batchOf([STRING], [[JSON.stringify(typesInRange(range, task, workspace))]], workspace.scratch);
}

function typesInRange(range: FileRange, { prefersNtz }: InferenceTask, workspace: Workspace): DataType[] {
  const { heap, scratch } = workspace;
  const { floatingNames, preferDate } = range.shape.options;
  // Whether text is a timestamp does not depend on the zone.
  const rules = { floatingNames, timeZone: 'UTC', prefersDate: preferDate, prefersNtz };
  const converter = new Converter(rules, scratch);
  const types = range.shape.names.map(() => NULL);
  for (const records of readRecords(range, workspace)) {
    types.forEach((type, column) => {
      if (type.kind === 'string') return;
      const mark = scratch.mark();
      types[column] = widenToHold(type, records.texts(column, scratch), converter, rules, heap);
      scratch.rewind(mark);
    });
    if (types.every(({ kind }) => kind === 'string')) break;
  }
  return types;
}

/** The kernel confirms the type so far for most fields. Only those that it leaves are looked at one by one. */
function widenToHold(type: DataType, texts: Vector, converter: Converter, rules: InferenceRules, heap: Heap): DataType {
  const textAt = valueReader(texts, heap);
  // The decimal kernel would round a fraction away, and a long's digits decide a decimal's precision.
  const isConfirmable = type.kind !== 'decimal';
  const { leftOver } = converter.convertCommonForms(texts, isConfirmable ? type : NULL);
  for (const row of leftOver) {
    const wider = widerType(type, typeOfField(textAt(row) as string, rules));
    if (wider.kind === 'string') return wider;
    if (wider.kind !== type.kind) return widenToHold(wider, texts, converter, rules, heap);
    type = wider;
  }
  return type;
}
