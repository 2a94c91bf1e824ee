// A worker's side of broadcasts and accumulators.
import { unpack } from '../../closure/ship.js';
import { takeArrivedAccumulators } from './accumulator.js';
import { nextArrivedBroadcast } from './broadcast.js';
import { openSharedParcel } from './shared-parcel.js';

const broadcastValues = new Map<number, { readonly value: unknown }>();

/** Readies the shared variables that `unpackCode` comes upon. Gives a function for what the task has added by then. */
export async function openShared(
  liveBroadcasts: readonly number[],
  unpackCode: () => Promise<void>,
): Promise<() => unknown[]> {
  const live = new Set(liveBroadcasts);
  for (const edition of broadcastValues.keys()) if (!live.has(edition)) broadcastValues.delete(edition);
  // A task that failed while it was being unpacked may have left some.
  takeArrivedAccumulators();
  await unpackCode();
  for (let broadcast; (broadcast = nextArrivedBroadcast());) {
    const { edition, shared } = broadcast;
    if (!broadcastValues.has(edition)) broadcastValues.set(edition, { value: await unpack(openSharedParcel(shared!)) });
    broadcast.contents = broadcastValues.get(edition);
  }
  const accumulators = takeArrivedAccumulators();
  for (const [, accumulator] of accumulators) accumulator.reset();
  return () => accumulators.map(([id, accumulator]) => [id, { ...accumulator }]);
}
