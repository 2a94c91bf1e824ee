import { type Consumer, drain, type OperatorContext, SharedConsumer } from '../consumer.js';
import type { StoredBatch } from '../stored-batches.js';
import type { JoinSpec } from './join-spec.js';
import { buildJoinTable } from './join-table.js';
import { buildLeftovers, probeTable } from './probe.js';

/** Joins one bucket's probe rows, as they come, with a table of the same bucket's build rows that is this task's own. */
export function joinBucket(
  spec: JoinSpec,
  build: readonly StoredBatch[],
  context: OperatorContext,
  next: Consumer,
): Consumer {
  const arena = context.arena.sibling();
  const table = buildJoinTable(spec, build, arena, context);
  const onward = new SharedConsumer(next);
  const probe = probeTable(spec, table, context, onward);
  return {
    push: (batch) => probe.push(batch),
    finish() {
      probe.finish();
      if (table.matched && onward.wantsMore) {
        drain(buildLeftovers(spec, table, 0, table.contents.rows, context), onward, context);
      }
      arena.free();
      next.finish();
    },
  };
}
