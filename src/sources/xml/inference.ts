import type { Batch } from '../../columns/batch.js';
import { excerpt } from '../../errors/excerpt.js';
import { sparkError } from '../../errors/spark-error.js';
import type { Workspace } from '../../memory/workspace.js';
import { warn } from '../../scheduler/warnings.js';
import type { StructType } from '../../types/data-type.js';
import { XmlFault } from '../../xml/fault.js';
import { SchemaObserver, type Shape } from '../../xml/inference.js';
import { byteSplits } from '../byte-splits.js';
import type { OpenRequest } from '../file-format.js';
import { examineSplits, findingBatch } from '../inference-pass.js';
import type { FileOptions } from './options.js';
import { RecordReader, type XmlFile } from './record-reader.js';

/** The schema, from a pass over the files. */
export async function inferSchema(request: OpenRequest, options: FileOptions): Promise<StructType> {
  const { files, place } = request;
  const splits = byteSplits('xml', files, Infinity).map((split) => ({ ...split, options }));
  const shapes = await examineSplits(request, splits, (split) => shapeOf(split, () => undefined));
  const observer = new SchemaObserver(options);
  for (const shape of shapes) observer.merge(shape);
  const schema = observer.schema((name) =>
    request.reportDetected(`leading zeros or times of day in ${name}, kept as strings`),
  );
  if (schema.fields.length === 0) {
    warn('FLINTFRAME_BAD_INPUT', `No <${options.rowTag}> in ${place} has any content. Check the option "rowTag".`);
  }
  return schema;
}

/** A worker's share of the pass. */
export function* reportShape(split: XmlFile, workspace: Workspace): Generator<Batch> {
  const shape = shapeOf(split, () => workspace.checkCancelled());
  yield findingBatch(shape, workspace.scratch);
}

function shapeOf(split: XmlFile, checkCancelled: () => void): Shape {
  const { mode, samplingRatio } = split.options;
  const observer = new SchemaObserver(split.options);
  const reader = new RecordReader(split, checkCancelled);
  try {
    let [rows, sampled] = [0, 0];
    for (let record = reader.next(); record; record = reader.next()) {
      if (!(record instanceof XmlFault)) {
        if (sampled > rows++ * samplingRatio) continue;
        sampled++;
      } else if (mode === 'DROPMALFORMED') continue;
      else if (mode === 'FAILFAST') {
        const details = { place: reader.place(), reason: record.message, badRecord: excerpt(reader.text()) };
        throw sparkError('MALFORMED_RECORD_IN_PARSING.WITHOUT_SUGGESTION', details);
      }
      observer.observe(record);
    }
    return observer.shape;
  } finally {
    reader.close();
  }
}
