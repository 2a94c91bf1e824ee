import { sparkError } from '../../errors/spark-error.js';
import { alias, type Expression, isCall, type Subquery, TRUE } from '../../plan/expression.js';
import { mapChildren, referencesOf, rewriteUp, someNode } from '../../plan/expression-tree.js';
import { filter, type Filter, type Join, join, limit, type LogicalPlan, project } from '../../plan/logical.js';
import { expressionsOf, mapExpressions, transformUp, withInputs } from '../../plan/logical-tree.js';
import { conjuncts, isNotNull } from '../../plan/predicates.js';
import { BOOLEAN } from '../../types/data-type.js';
import { idsOf, isLiteral } from '../expression-traits.js';
import { filterBy, partition, selectColumns } from '../plan-parts.js';
import type { Rule } from '../rule.js';
import { decorrelateLateral } from '../subqueries/lateral-join.js';
import { outerColumnsOf } from '../subqueries/outer-references.js';
import { SubqueryJoins } from '../subqueries/subquery-joins.js';

/** Turns subqueries into joins, the innermost first. Only uncorrelated scalar ones stay: they run ahead of the query. */
export const decorrelateSubqueries: Rule = { name: 'DecorrelateSubqueries', required: true, apply: decorrelate };

function decorrelate(plan: LogicalPlan): LogicalPlan {
  return transformUp(plan, (original) => {
    if (original.kind === 'join' && original.lateral) return decorrelate(decorrelateLateral(original));
    if (!expressionsOf(original).some((root) => someNode(root, ({ kind }) => kind === 'subquery'))) return original;
    const node = mapExpressions(original, (root) => rewriteUp(root, prepare));
    if (!expressionsOf(node).some(hasJoinedSubquery)) return node;
    return selectColumns(node.output, joinSubqueries(node));
  });
}

function prepare(node: Expression): Expression {
  if (node.kind !== 'subquery') return node;
  const plan = decorrelate(node.plan);
  if (node.form !== 'exists' || outerColumnsOf(plan).length > 0) return plan === node.plan ? node : { ...node, plan };
  const anyRow = project([alias(TRUE, 'found')], limit(1, 0, plan));
  return isNotNull({ ...node, form: 'scalar', plan: anyRow, type: BOOLEAN, nullable: true });
}

function needsJoin(node: Expression): node is Subquery {
  return node.kind === 'subquery' && (node.form !== 'scalar' || outerColumnsOf(node.plan).length > 0);
}

function hasJoinedSubquery(expression: Expression): boolean {
  return someNode(expression, needsJoin);
}

/** The result may have more columns than the node. */
function joinSubqueries(node: LogicalPlan): LogicalPlan {
  if (node.kind === 'filter') return joinInFilter(node);
  if (node.kind === 'join') return joinInCondition(node);
  const joins = new SubqueryJoins((node as LogicalPlan & { child: LogicalPlan }).child);
  const rewritten = mapExpressions(node, (root) => toColumns(root, () => joins));
  return withInputs(rewritten, [joins.plan]);
}

/** Puts in the place of each subquery what a join gives for it. `isNegated` says that it stands under a `NOT`. */
function toColumns(node: Expression, joinsFor: (subquery: Subquery) => SubqueryJoins, isNegated = false): Expression {
  const equals = (truth: boolean): boolean => isCall(node, '=') && node.args.some((arg) => isLiteral(arg, truth));
  const passesOn = isCall(node, 'and') || isCall(node, 'or') || equals(true);
  const negatesChildren = isCall(node, 'not') || equals(false) ? !isNegated : passesOn && isNegated;
  const result = mapChildren(node, (child) => toColumns(child, joinsFor, negatesChildren));
  return needsJoin(result) ? joinsFor(result).resultOf(result, isNegated) : result;
}

function joinInFilter({ condition, child }: Filter): LogicalPlan {
  const [withSubquery, plain] = partition(conjuncts(condition), hasJoinedSubquery);
  const joins = new SubqueryJoins(filterBy(plain, child));
  for (const part of withSubquery) {
    let [test, isNegated] = [part, false];
    while (isCall(test, 'not')) [test, isNegated] = [test.args[0], !isNegated];
    if (test.kind === 'subquery' && test.form !== 'scalar')
      joins.keepMatching(mapChildren(test, (arg) => toColumns(arg, () => joins)) as Subquery, isNegated);
    else joins.keepWhere(toColumns(part, () => joins));
  }
  return joins.plan;
}

function joinInCondition(node: Join): LogicalPlan {
  const condition = node.condition as Expression;
  if (node.type === 'inner') return joinInFilter(filter(condition, join('inner', node.left, node.right, undefined)));
  const [left, right] = [new SubqueryJoins(node.left), new SubqueryJoins(node.right)];
  const rewritten = toColumns(condition, ({ args, plan, origin }) => {
    const read = [...referencesOf([...args, ...outerColumnsOf(plan)])];
    const [readsLeft, readsRight] = [left, right].map(({ plan: { output } }) => {
      const ids = idsOf(output);
      return read.some((id) => ids.has(id));
    });
    if (!readsLeft || !readsRight) return readsRight ? right : left;
    throw sparkError(
      'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_EXPRESSION_IN_JOIN_CONDITION',
      {},
      origin,
    );
  });
  return join(node.type, left.plan, right.plan, rewritten, node);
}
