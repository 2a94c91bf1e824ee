// A user's function that is called once for each row.
import { defineTravel } from '../../closure/travel.js';
import type { PullingCode, PushedCode, ScalarCode } from '../../codegen/user-code.js';
import type { Batch } from '../../columns/batch.js';
import type { Vector } from '../../columns/vector.js';
import type { Workspace } from '../../memory/workspace.js';
import type { Expression } from '../../plan/expression.js';
import type { Translation } from '../../plan/user-code.js';
import { blameUser } from '../../scheduler/user-error.js';
import { BOOLEAN } from '../../types/data-type.js';
import { invalidArgument } from '../arguments.js';
import { columnDecoder, firstPositions } from '../encoding/decode.js';
import { columnEncoder, type Describe } from '../encoding/encode.js';
import type { Encoding } from '../encoding/encoding.js';
import { inferResult, translate } from '../lambdas/translate.js';

export type UserFunction = (...values: unknown[]) => unknown;

/** The result of a filter, where any value counts as `if` would count it. */
export const TRUTH: Encoding = { kind: 'leaf', nullable: false, type: BOOLEAN };

export interface FunctionSpec {
  readonly f: UserFunction;
  readonly label: string;
  /** Fitted to the arguments. */
  readonly parameters: readonly Encoding[];
  readonly result: Encoding;
  readonly isTest?: boolean;
  /** For an async function: how many calls may be waiting in one task. */
  readonly concurrency?: number;
}

export function describeResult(label: string): Describe {
  return (index) => `the result at index ${index} of ${label} in its partition`;
}

/** Gives each argument's values. */
export function argumentDecoder(
  parameters: readonly Encoding[],
  { heap }: Workspace,
): (args: readonly Vector[], rows: number) => unknown[][] {
  const decoders = parameters.map((encoding) => columnDecoder(encoding, 'value', heap));
  return (args, rows) => decoders.map((decode, i) => decode(args[i], firstPositions(rows)));
}

/** Turns values into a batch: a struct into a column for each field, anything else into one column. */
export function batchEncoder(
  result: Encoding,
  describe: Describe,
  { scratch }: Workspace,
): (values: readonly unknown[]) => Batch {
  const encode = columnEncoder(result, describe);
  return (values) => {
    const vector = encode(values, scratch);
    return { rows: values.length, columns: result.kind === 'struct' ? vector.children : [vector] };
  };
}

function callForEach(f: UserFunction, columns: readonly unknown[][], rows: number): unknown[] {
  const results = new Array<unknown>(rows);
  const [first, second] = columns;
  try {
    if (columns.length === 1) for (let i = 0; i < rows; i++) results[i] = f(first[i]);
    else if (columns.length === 2) for (let i = 0; i < rows; i++) results[i] = f(first[i], second[i]);
    else for (let i = 0; i < rows; i++) results[i] = f(...columns.map((column) => column[i]));
  } catch (error) {
    throw blameUser(error);
  }
  return results;
}

function truthOf(value: unknown): boolean {
  if (value instanceof Promise) throw invalidArgument('The result of a filter', 'true or false', value);
  return Boolean(value);
}

export class FunctionCode implements ScalarCode, PushedCode, PullingCode {
  constructor(readonly spec: FunctionSpec) {}

  translate(args: readonly Expression[]): Translation {
    return translate(this.spec, args);
  }

  /** The encoding of the results, if the function's text says what it is. */
  inferResult(args: readonly Expression[]): Encoding | undefined {
    return inferResult(this.spec, args);
  }

  open(workspace: Workspace): (args: readonly Vector[], rows: number) => Vector {
    const { f, label, parameters, result, isTest } = this.spec;
    const [decode, encode] = [argumentDecoder(parameters, workspace), columnEncoder(result, describeResult(label))];
    return (args, rows) => {
      const results = callForEach(f, decode(args, rows), rows);
      return encode(isTest ? results.map(truthOf) : results, workspace.scratch);
    };
  }

  openStep(workspace: Workspace): (batch: Batch) => Iterable<Batch> {
    const { f, label, parameters, result } = this.spec;
    const [decode, encode] = [
      argumentDecoder(parameters, workspace),
      batchEncoder(result, describeResult(label), workspace),
    ];
    return ({ rows, columns }) => [encode(callForEach(f, decode(columns, rows), rows))];
  }

  /** For an async function. The arguments are a batch's last columns, and the result takes their place. */
  async *run(input: () => Iterable<Batch>, workspace: Workspace): AsyncGenerator<Batch> {
    const { f, label, parameters, result, concurrency = 1 } = this.spec;
    const [decode, encode] = [argumentDecoder(parameters, workspace), columnEncoder(result, describeResult(label))];
    for (const { rows, columns } of input()) {
      const kept = columns.slice(0, columns.length - parameters.length);
      const args = decode(columns.slice(kept.length), rows);
      const results = new Array<unknown>(rows);
      let next = 0;
      const lane = async (): Promise<void> => {
        try {
          for (let row; (row = next++) < rows; workspace.checkCancelled())
            results[row] = await f(...args.map((arg) => arg[row]));
        } catch (error) {
          next = rows;
          throw blameUser(error);
        }
      };
      // No call may outlive the task, so a failure waits for the others.
      const lanes = await Promise.allSettled(Array.from({ length: Math.min(concurrency, rows) }, lane));
      for (const ended of lanes) if (ended.status === 'rejected') throw ended.reason;
      yield { rows, columns: [...kept, encode(results, workspace.scratch)] };
    }
  }
}

defineTravel('FunctionCode', FunctionCode);
