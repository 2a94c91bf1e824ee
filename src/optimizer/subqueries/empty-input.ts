import type { AggregateFunction } from '../../functions/definition.js';
import { findFunction } from '../../functions/registry.js';
import { call, type Expression, literal, toAttribute } from '../../plan/expression.js';
import type { Aggregate } from '../../plan/logical.js';

/**
 * An aggregate's result, read after an outer join that found no group for some rows. Those must get what the
 * aggregate gives for no input, which is not always null: a count is 0.
 */
export function resultAfterOuterJoin(named: Aggregate['aggregates'][number]): Expression {
  const column = { ...toAttribute(named), nullable: true };
  if (named.nullable) return column;
  const definition = findFunction(named.child.name) as AggregateFunction;
  const ofNothing = definition.accumulate(named.child, ({ state }) => state.map((type) => literal(null, type)));
  return call('coalesce', [column, ofNothing], named.type, { nullable: false });
}
