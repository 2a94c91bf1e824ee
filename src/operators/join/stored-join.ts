// A join of two sides at rest, for a build side that is too large to hold whole. Mostly they are one bucket of a
// shuffle. If that is still too large, as with one very frequent key or with none, it is joined a piece at a time.
import type { Batch } from '../../columns/batch.js';
import type { Address } from '../../memory/heap.js';
import { type Consumer, drain, offer, type OperatorContext } from '../consumer.js';
import { readStored, type StoredBatch } from '../stored-batches.js';
import type { JoinSpec } from './join-spec.js';
import { buildJoinTable, tableBytes } from './join-table.js';
import { buildLeftovers, leftoversOf, Matcher } from './probe.js';

export function joinStored(
  spec: JoinSpec,
  build: readonly StoredBatch[],
  probe: readonly StoredBatch[],
  context: OperatorContext,
  next: Consumer,
): void {
  const { scratch } = context;
  const [tableArena, flagArena] = [context.arena.sibling(), context.arena.sibling()];
  const flagsByBatch: Address[] = [];

  /** Every pass sees the same batches, each with its own flags. */
  function passOverProbe(visit: (batch: Batch, matched: Address) => boolean): boolean {
    let index = 0;
    const flagsOf = ({ rows }: Batch): Address =>
      spec.probe.leftovers === 'none' ? 0 : (flagsByBatch[index++] ??= flagArena.allocateFilled(rows, 0));
    return drain(
      readStored(probe, spec.probe.types, context),
      { push: (batch) => visit(batch, flagsOf(batch)) },
      context,
    );
  }

  function joinPiece(piece: readonly StoredBatch[]): boolean {
    const table = buildJoinTable(spec, piece, tableArena, context);
    const matcher = new Matcher(spec, table, context, next);
    const wantsMore =
      passOverProbe((batch, matched) => matcher.match(batch, matched)) &&
      (!table.matched || drain(buildLeftovers(spec, table, 0, table.contents.rows, context), next, context));
    tableArena.free();
    return wantsMore;
  }

  if (piecesOf(build, context.operatorBytes).every(joinPiece) && spec.probe.leftovers !== 'none') {
    passOverProbe((batch, matched) => offer(leftoversOf(spec, 'probe', batch, matched, scratch), next));
  }
  flagArena.free();
}

function piecesOf(batches: readonly StoredBatch[], maxBytes: number): StoredBatch[][] {
  const pieces: StoredBatch[][] = [];
  let room = 0;
  for (const batch of batches) {
    const bytes = tableBytes([batch]);
    if (bytes > room) {
      pieces.push([]);
      room = maxBytes;
    }
    pieces[pieces.length - 1].push(batch);
    room -= bytes;
  }
  return pieces;
}
