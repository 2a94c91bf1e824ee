// A user's function that gives any number of rows for each row: `flatMap`, and table functions.
import { defineTravel } from '../../closure/travel.js';
import type { PushedCode } from '../../codegen/user-code.js';
import { type Batch, selectBatch } from '../../columns/batch.js';
import type { Workspace } from '../../memory/workspace.js';
import { invalidRecord } from '../../rdd/task/checks.js';
import { blameUser } from '../../scheduler/user-error.js';
import { argumentDecoder, batchEncoder, describeResult, type FunctionSpec } from './function-code.js';

export class FlatCode implements PushedCode {
  readonly keepsColumns = true;

  constructor(readonly spec: FunctionSpec) {}

  /** The arguments are a batch's last columns. Those before them are repeated for each row that the function gives. */
  openStep(workspace: Workspace): (batch: Batch) => Iterable<Batch> {
    const { f, label, parameters, result } = this.spec;
    const { scratch, heap, batchRows } = workspace;
    const [decode, encode] = [
      argumentDecoder(parameters, workspace),
      batchEncoder(result, describeResult(label), workspace),
    ];

    function* gather(args: unknown[][], rows: number): Generator<[values: unknown[], sources: number[]]> {
      let [values, sources]: [unknown[], number[]] = [[], []];
      try {
        for (let row = 0; row < rows; row++) {
          const given = args.length === 1 ? f(args[0][row]) : f(...args.map((arg) => arg[row]));
          if (typeof given === 'string' || !Object(given)[Symbol.iterator])
            throw invalidRecord(label, 'an array or another iterable from its function', given);
          for (const value of given as Iterable<unknown>) {
            sources.push(row);
            if (values.push(value) < batchRows) continue;
            yield [values, sources];
            [values, sources] = [[], []];
          }
        }
      } catch (error) {
        throw blameUser(error);
      }
      if (values.length > 0) yield [values, sources];
    }

    return function* ({ rows, columns }) {
      const kept = columns.slice(0, columns.length - parameters.length);
      for (const [values, sources] of gather(decode(columns.slice(kept.length), rows), rows)) {
        const selection = scratch.allocate(sources.length * 4);
        heap.u32.set(sources, selection >>> 2);
        const repeated = selectBatch({ rows, columns: kept }, selection, values.length, scratch);
        yield { rows: values.length, columns: [...repeated.columns, ...encode(values).columns] };
      }
    };
  }
}

defineTravel('FlatCode', FlatCode);
