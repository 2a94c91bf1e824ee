// Users' functions that read a whole partition, or a whole group, through an iterator.
import { defineTravel } from '../../closure/travel.js';
import type { PullingCode } from '../../codegen/user-code.js';
import type { Batch } from '../../columns/batch.js';
import type { Workspace } from '../../memory/workspace.js';
import { type Chunks, CHUNK_RECORDS, chunksOf, recordsOf } from '../../rdd/task/chunks.js';
import { blameUser } from '../../scheduler/user-error.js';
import { argumentDecoder, batchEncoder, describeResult, type FunctionSpec } from './function-code.js';
import { GroupCursor } from './group-cursor.js';

/** The engine's side of the iterators that a function reads. Its `catch` must not turn a failure into a short partition. */
export class Reading {
  #failure: { readonly error: unknown } | undefined;

  constructor(private readonly workspace: Workspace) {}

  /** What `convert` makes of each batch. */
  *each<T>(batches: Iterable<Batch>, convert: (batch: Batch) => T): Generator<T> {
    const { scratch, checkCancelled } = this.workspace;
    try {
      for (const batch of batches) {
        checkCancelled();
        const mark = scratch.mark();
        const converted = convert(batch);
        scratch.rewind(mark);
        yield converted;
      }
    } catch (error) {
      this.#failure = { error };
      throw error;
    }
  }

  /** What the user's code gives, with the right error if it fails. */
  async *results<T>(start: () => Iterable<T> | AsyncIterable<T>): AsyncGenerator<T> {
    try {
      yield* start();
    } catch (error) {
      this.#failure ??= { error: blameUser(error) };
    }
    if (this.#failure) throw this.#failure.error;
  }
}

abstract class IteratingCode implements PullingCode {
  constructor(readonly spec: FunctionSpec) {}

  protected abstract chunks(input: () => Iterable<Batch>, reading: Reading, workspace: Workspace): Chunks;

  async *run(input: () => Iterable<Batch>, workspace: Workspace): AsyncGenerator<Batch> {
    const encode = batchEncoder(this.spec.result, describeResult(this.spec.label), workspace);
    const reading = new Reading(workspace);
    for await (const chunk of reading.results(() => this.chunks(input, reading, workspace))) {
      for (let start = 0; start < chunk.length; start += workspace.batchRows)
        yield encode(chunk.slice(start, start + workspace.batchRows));
    }
  }
}

export class PartitionCode extends IteratingCode {
  protected chunks(input: () => Iterable<Batch>, reading: Reading, workspace: Workspace): Chunks {
    const { f, label, parameters } = this.spec;
    const decode = argumentDecoder(parameters, workspace);
    const values = recordsOf(reading.each(input(), ({ columns, rows }) => decode(columns, rows)[0]));
    return chunksOf(f(values), CHUNK_RECORDS, label);
  }
}

/**
 * Its input is sorted by key. The columns are the key and a value; or for a cogroup the key, the left value, the right
 * value, and whether the row is a right one.
 */
export class GroupsCode extends IteratingCode {
  constructor(
    spec: FunctionSpec,
    /** Whether the function gives many results for a group. */
    readonly isFlat: boolean,
  ) {
    super(spec);
  }

  protected async *chunks(
    input: () => Iterable<Batch>,
    reading: Reading,
    workspace: Workspace,
  ): AsyncGenerator<unknown[]> {
    const { f, label, parameters } = this.spec;
    // Each side reads the partition for itself, so the function can take their values in any order.
    const cursors = parameters
      .slice(1)
      .map((_, side) => new GroupCursor(input(), parameters, side, reading, workspace));
    let chunk: unknown[] = [];
    while (cursors.every((cursor) => cursor.nextGroup())) {
      let given = f(cursors[0].key, ...cursors.map((cursor) => cursor.values()));
      if (given instanceof Promise) given = await given;
      if (!this.isFlat) chunk.push(given);
      else if (Array.isArray(given)) for (const value of given) chunk.push(value);
      else {
        for await (const more of chunksOf(given, CHUNK_RECORDS, label)) {
          if (chunk.push(...more) < CHUNK_RECORDS) continue;
          yield chunk;
          chunk = [];
        }
      }
      if (chunk.length < CHUNK_RECORDS) continue;
      yield chunk;
      chunk = [];
    }
    yield chunk;
  }
}

defineTravel('PartitionCode', PartitionCode);
defineTravel('GroupsCode', GroupsCode);
