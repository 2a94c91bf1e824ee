// A tree of joins, taken apart into the relations that it joins and the conditions between them.
import type { Attribute, Expression, NamedExpression } from '../../plan/expression.js';
import { isDeterministic, referencesOf } from '../../plan/expression-tree.js';
import type { Join, LogicalPlan } from '../../plan/logical.js';
import { canRaise, equatedColumns } from '../expression-traits.js';
import { conditionsOf } from '../plan-parts.js';
import { definitionsOf, substitute, substituteNamed } from '../substitution.js';

/** A set of relations, with one bit for each. */
export type RelationSet = bigint;

export interface Relation {
  readonly set: RelationSet;
  readonly plan: LogicalPlan;
  /** For the right side of a semi, anti, mark or left join. It joins whole, to any part that has what it needs. */
  readonly attachment?: Attachment;
}

export interface Attachment extends Pick<Join, 'type' | 'mark'> {
  readonly conditions: readonly Expression[];
  readonly needs: RelationSet;
}

interface Predicate {
  readonly condition: Expression;
  /** It is applied by the join that brings these together. */
  readonly needs: RelationSet;
}

export interface JoinGraph {
  readonly relations: readonly Relation[];
  /** Each holds columns that must all be equal, so any two of them can join their relations. */
  readonly classes: readonly (readonly Attribute[])[];
  /** The other conditions of inner joins, in the order in which they were applied. */
  readonly predicates: readonly Predicate[];
  readonly owners: ReadonlyMap<number, RelationSet>;
  readonly output: readonly NamedExpression[];
}

export function includes(set: RelationSet, part: RelationSet): boolean {
  return (set & part) === part;
}

/** The inputs whose joins can change places with those above the node. Nothing, if the node is a relation. */
export function movableInputsOf(node: LogicalPlan): readonly LogicalPlan[] | undefined {
  if (node.kind === 'project') {
    const computes = node.expressions.some((named) => named.kind === 'alias' && named.child.kind !== 'attribute');
    return !computes && node.child.kind === 'join' && movableInputsOf(node.child) ? [node.child] : undefined;
  }
  if (node.kind !== 'join' || node.build || node.type === 'right' || node.type === 'full') return undefined;
  if (!conditionsOf(node).every(isDeterministic)) return undefined;
  return node.type === 'inner' ? [node.left, node.right] : [node.left];
}

export function joinGraphOf(root: LogicalPlan): JoinGraph {
  const builder = new GraphBuilder();
  builder.add(root);
  const { relations, classes, predicates, owners, renamed } = builder;
  return {
    relations,
    classes,
    predicates,
    owners,
    output: root.output.map((named) => substituteNamed(named, renamed)),
  };
}

class GraphBuilder {
  readonly relations: Relation[] = [];
  readonly predicates: Predicate[] = [];
  readonly owners = new Map<number, RelationSet>();
  readonly renamed = new Map<number, Expression>();
  classes: Attribute[][] = [];
  /** The sets of relations that the conditions so far have tied together. */
  #tied: RelationSet[] = [];
  #attached = 0n;

  add(node: LogicalPlan): RelationSet {
    const inputs = movableInputsOf(node);
    if (!inputs) return this.#addRelation(node);
    const below = inputs.reduce((set, input) => set | this.add(input), 0n);
    if (node.kind === 'project') {
      for (const [id, source] of definitionsOf(node.expressions))
        this.renamed.set(id, substitute(source, this.renamed));
      return below;
    }
    const { type, mark, right } = node as Join;
    const conditions = conditionsOf(node as Join).map((condition) => substitute(condition, this.renamed));
    if (type === 'inner') {
      for (const condition of conditions) this.#addCondition(condition, below);
      return below;
    }
    const needs = this.#needsOf(conditions) || below;
    const set = this.#addRelation(right, { type, mark, conditions, needs });
    this.#attached |= set;
    this.#tie(needs | set);
    return below | set;
  }

  #addRelation(plan: LogicalPlan, attachment?: Attachment): RelationSet {
    const set = 1n << BigInt(this.relations.length);
    this.relations.push({ set, plan, attachment });
    for (const { id } of plan.output) this.owners.set(id, set);
    if (attachment?.mark) this.owners.set(attachment.mark.id, set);
    return set;
  }

  #addCondition(condition: Expression, below: RelationSet): void {
    const read = this.#needsOf([condition]);
    const spansRelations = (read & (read - 1n)) !== 0n;
    const needs = spansRelations ? read : below;
    const pair = spansRelations && (needs & this.#attached) === 0n && equatedColumns(condition);
    if (pair) this.#equate(pair);
    else this.predicates.push({ condition, needs });
    this.#tie(needs);
  }

  /** What can raise also waits for the joins that came before it, since they may remove the rows on which it would. */
  #needsOf(conditions: readonly Expression[]): RelationSet {
    const read = [...referencesOf(conditions)].reduce((set, id) => set | (this.owners.get(id) ?? 0n), 0n);
    return conditions.some(canRaise) ? this.#withTied(read) : read;
  }

  #withTied(set: RelationSet): RelationSet {
    return this.#tied.reduce((all, tied) => (tied & set ? all | tied : all), set);
  }

  #tie(set: RelationSet): void {
    this.#tied = [...this.#tied.filter((tied) => (tied & set) === 0n), this.#withTied(set)];
  }

  #equate(pair: readonly Attribute[]): void {
    const touched = this.classes.filter((members) => members.some(({ id }) => id === pair[0].id || id === pair[1].id));
    const members = new Map([...touched.flat(), ...pair].map((column) => [column.id, column]));
    this.classes = [...this.classes.filter((other) => !touched.includes(other)), [...members.values()]];
  }
}
