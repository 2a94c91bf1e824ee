// An observation's metrics are computed by a query of their own, ahead of the first action that reads the observed rows.
import { randomUUID } from 'node:crypto';
import { inputsOf } from '../analyzer/unresolved-tree.js';
import type { Relation } from '../plan/unresolved.js';
import { type ActionOptions, invalidArgument, requireString } from './arguments.js';
import type { Row } from './values/row.js';

type Measure = (options: ActionOptions | undefined) => Promise<Row>;

/** By the relations of `observe` whose metrics are not known yet. */
const waiting = new WeakMap<Relation, Observation>();
let hasBeenUsed = false;

/** Takes the metrics of one call of `Dataset.observe`. */
export class Observation {
  readonly name: string;
  #measure: Measure | undefined;
  #metrics: Promise<Row> | undefined;

  constructor(name: string = randomUUID()) {
    this.name = requireString(name, 'The name of an observation');
  }

  /** The metrics by name, as of the first action. If there has been none, they are computed now. */
  async get(options?: ActionOptions): Promise<Record<string, unknown>> {
    if (!this.#measure) throw invalidArgument('An Observation', 'given to observe() before get() is called', this);
    this.#metrics ??= this.#measure(options).catch((error: unknown) => {
      this.#metrics = undefined;
      throw error;
    });
    return { ...(await this.#metrics) };
  }

  /** @internal */
  attach(relation: Relation, measure: Measure): void {
    if (this.#measure) throw invalidArgument('An Observation', 'given to observe() only once', this);
    this.#measure = measure;
    waiting.set(relation, this);
    hasBeenUsed = true;
  }
}

/** Nothing unless an action on the relation has observations to wait for, so that it keeps its turn otherwise. */
export function takeObservations(root: Relation, options: ActionOptions | undefined): Promise<unknown> | undefined {
  if (!hasBeenUsed) return undefined;
  const reached = new Set([root]);
  for (const relation of reached) for (const input of inputsOf(relation)) reached.add(input);
  const due = [...reached].filter((relation) => waiting.has(relation));
  const taken = due.map(async (relation) => {
    await waiting.get(relation)!.get(options);
    waiting.delete(relation);
  });
  return due.length > 0 ? Promise.all(taken) : undefined;
}
