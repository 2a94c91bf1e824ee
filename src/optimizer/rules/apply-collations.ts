// Operators compare strings by their bytes, so they are given the keys of collated ones.
import { collationKey } from '../../functions/collation/keys.js';
import { lowerCollations, needsOneSpelling } from '../../functions/collation/lowering.js';
import {
  type AggregateCall,
  type Alias,
  alias,
  type Expression,
  ROW_NUMBER,
  toAttribute,
  type WindowCall,
} from '../../plan/expression.js';
import { mapOrder, mapWindowKeys, rewriteUp } from '../../plan/expression-tree.js';
import { aggregate, type Aggregate, type LogicalPlan, project, window } from '../../plan/logical.js';
import { mapExpressions, transformUp } from '../../plan/logical-tree.js';
import { isCollated } from '../../types/collation.js';

const valueOf = (group: Expression): Expression => (group.kind === 'alias' ? group.child : group);

function applyToExpression(node: Expression): Expression {
  if (node.kind === 'subquery') {
    const plan = applyCollations(node.plan);
    if (!node.args.some(({ type }) => isCollated(type))) return plan === node.plan ? node : { ...node, plan };
    const keys = plan.output.map((column) => alias(collationKey(column), column.name));
    return { ...node, args: node.args.map(collationKey), plan: project(keys, plan) };
  }
  return lowerCollations(node);
}

/** Within each group, equal values take the spelling of the first, so that their bytes are equal too. */
function withOneSpelling(node: Aggregate): Aggregate {
  let rows = node.child;
  function respell(value: Expression): Expression {
    if (!isCollated(value.type)) return value;
    const first: WindowCall = { ...ROW_NUMBER, name: 'first', args: [value], type: value.type, nullable: true };
    const spelling = alias(first, 'spelling');
    const partitionBy = [...node.groups.map(valueOf), value].map(collationKey);
    rows = window({ partitionBy, order: [], functions: [spelling] }, rows);
    return toAttribute(spelling);
  }
  const aggregates = node.aggregates.map((item): Alias<AggregateCall> =>
    needsOneSpelling(item.child) ? { ...item, child: { ...item.child, args: item.child.args.map(respell) } } : item,
  );
  return rows === node.child ? node : aggregate(node.groups, aggregates, rows);
}

/** A group shows the spelling of its first row. That keeps the key's id, since it is still a value of that column. */
function groupByKeys(node: Aggregate): LogicalPlan {
  const collated = node.groups.filter(({ type }) => isCollated(type));
  if (collated.length === 0) return node;
  const groups = node.groups.map((group) =>
    collated.includes(group) ? alias(collationKey(valueOf(group)), group.name) : group,
  );
  const firsts = collated.map((group) => {
    const { type, nullable } = group;
    const first: AggregateCall = {
      kind: 'aggregate',
      name: 'first',
      args: [valueOf(group)],
      distinct: false,
      type,
      nullable,
    };
    return alias(first, group.name, group.id);
  });
  return project(node.output.map(toAttribute), aggregate(groups, [...node.aggregates, ...firsts], node.child));
}

function applyToKeys(node: LogicalPlan): LogicalPlan {
  if (node.kind === 'aggregate') return groupByKeys(withOneSpelling(node));
  if (node.kind === 'window')
    return mapWindowKeys(node, collationKey) === node ? node : { ...node, ...mapWindowKeys(node, collationKey) };
  if (node.kind !== 'sort' && node.kind !== 'repartition') return node;
  const order = mapOrder(node.order, collationKey);
  return order === node.order ? node : { ...node, order };
}

/** It runs once for a whole query, ahead of every rule: the joins and groups that those add are meant to compare bytes. */
export function applyCollations(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, (node) => applyToKeys(mapExpressions(node, (root) => rewriteUp(root, applyToExpression))));
}
