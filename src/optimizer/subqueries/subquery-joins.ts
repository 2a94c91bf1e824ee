import { locate } from '../../errors/spark-error.js';
import {
  type AggregateCall,
  alias,
  type Attribute,
  call,
  type Expression,
  literal,
  newAttribute,
  type Subquery,
  toAttribute,
} from '../../plan/expression.js';
import { isDeterministic } from '../../plan/expression-tree.js';
import {
  aggregate,
  type Aggregate,
  filter,
  join,
  type LogicalJoinType,
  type LogicalPlan,
  project,
} from '../../plan/logical.js';
import { compare, isNull, or, when } from '../../plan/predicates.js';
import { BOOLEAN, INTEGER, LONG } from '../../types/data-type.js';
import { allOf } from '../plan-parts.js';
import { substitute } from '../substitution.js';
import { Domain } from './domain-join.js';
import { resultAfterOuterJoin } from './empty-input.js';
import { aggregateFirstRows } from './first-rows.js';
import { type Decorrelated, liftConditions, liftOverAggregate } from './lift-conditions.js';
import { inlineProjection } from './limits.js';
import { type OuterColumns, resolveOuter } from './outer-references.js';

/** Joins one subquery after another to the input of the node that holds them. */
export class SubqueryJoins {
  readonly #outer: OuterColumns;
  #plan: LogicalPlan;

  constructor(private readonly input: LogicalPlan) {
    this.#outer = new Map(input.output.map((column) => [column.id, column]));
    this.#plan = input;
  }

  get plan(): LogicalPlan {
    return this.#plan;
  }

  keepWhere(condition: Expression): void {
    this.#plan = filter(condition, this.#plan);
  }

  /** Keeps the rows for which an `EXISTS` or an `IN` is true, or those for which it is false. */
  keepMatching(subquery: Subquery, isNegated: boolean): void {
    const matches = located(() => this.#matches(subquery, isNegated), subquery);
    this.#join(isNegated ? 'anti' : 'semi', matches);
  }

  /**
   * What stands for the subquery from now on. As in Spark, an `IN` is never null: where its answer is unknown, it is
   * false, or true if negated, so that a condition keeps the rows that it should.
   */
  resultOf(subquery: Subquery, isNegated: boolean): Expression {
    if (subquery.form === 'scalar') return located(() => this.#scalar(subquery), subquery);
    const mark = newAttribute('exists', BOOLEAN, false);
    const matches = located(() => this.#matches(subquery, isNegated), subquery);
    this.#join('mark', matches, mark);
    return mark;
  }

  #join(type: LogicalJoinType, { plan, conditions }: Decorrelated, mark?: Attribute): void {
    const condition = allOf(conditions.map((part) => resolveOuter(part, this.#outer)));
    this.#plan = join(type, this.#plan, plan, condition, { mark });
  }

  #matches({ form, args, plan: original }: Subquery, matchesUnknown: boolean): Decorrelated {
    const rows = aggregateFirstRows(form === 'exists' ? withoutShaping(original) : original, this.#outer);
    const { plan, conditions } =
      liftConditions(rows, this.#outer) ?? new Domain(rows, this.#outer, this.input).decorrelate(rows);
    const equalities = args.map((arg, i) => {
      const equal = compare('=', this.#computedOnce(arg), original.output[i]);
      return matchesUnknown && equal.nullable ? or(equal, isNull(equal)) : equal;
    });
    return { plan, conditions: [...conditions, ...equalities] };
  }

  /** A join computes its condition for each pair of rows, but `rand()` must be drawn once for each outer row. */
  #computedOnce(value: Expression): Expression {
    if (isDeterministic(value)) return value;
    const column = alias(value, 'value');
    this.#plan = project([...this.#plan.output, column], this.#plan);
    return toAttribute(column);
  }

  #scalar(subquery: Subquery): Expression {
    const rows = aggregateFirstRows(subquery.plan, this.#outer);
    const [value, total] = valueOverAggregate(endsInOneRow(rows) ? rows : requireOneRow(rows, subquery));
    const groups =
      liftOverAggregate(total, this.#outer) ?? new Domain(total, this.#outer, this.input).decorrelateGroups(total);
    this.#join('left', groups);
    const results = new Map(total.aggregates.map((named) => [named.id, resultAfterOuterJoin(named)]));
    return resolveOuter(substitute(value, results), this.#outer);
  }
}

function located<T>(work: () => T, { origin }: Subquery): T {
  try {
    return work();
  } catch (error) {
    throw locate(error, origin);
  }
}

/** Without the nodes at the top that cannot change whether there is a row. */
function withoutShaping(plan: LogicalPlan): LogicalPlan {
  const keepsAnyRow = (node: LogicalPlan): boolean => {
    if (node.kind === 'limit') return node.count > 0 && node.offset === 0;
    return node.kind === 'aggregate' ? node.groups.length > 0 : node.kind !== 'filter';
  };
  while ('child' in plan && keepsAnyRow(plan)) plan = plan.child;
  return plan;
}

function endsInOneRow(plan: LogicalPlan): boolean {
  while (plan.kind === 'project' || plan.kind === 'filter' || plan.kind === 'sort') plan = plan.child;
  return plan.kind === 'aggregate' && plan.groups.length === 0;
}

/** The same value, through an aggregate that counts the rows. */
function requireOneRow(plan: LogicalPlan, { origin }: Subquery): LogicalPlan {
  const [column] = plan.output;
  const base = { kind: 'aggregate', distinct: false } as const;
  const first: AggregateCall = { ...base, name: 'first', args: [column], type: column.type, nullable: true };
  const count: AggregateCall = { ...base, name: 'count', args: [literal(1, INTEGER)], type: LONG, nullable: false };
  const [value, rows] = [alias(first, column.name), alias(count, 'rows')];
  const hasRow = call('single_row', [toAttribute(rows)], BOOLEAN, { origin });
  return project([toAttribute(value)], filter(hasRow, aggregate([], [value, rows], plan)));
}

/** The plan's one value as an expression over its aggregate, so that it can be computed after the join. */
function valueOverAggregate(plan: LogicalPlan): [Expression, Aggregate] {
  let value: Expression = plan.output[0];
  for (; plan.kind === 'project' || plan.kind === 'filter' || plan.kind === 'sort'; plan = plan.child) {
    if (plan.kind === 'project') value = inlineProjection(value, plan);
    if (plan.kind === 'filter') value = when(plan.condition, value, literal(null, value.type));
  }
  return [value, plan as Aggregate];
}
