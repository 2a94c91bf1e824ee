import type { Relation } from '../plan/unresolved.js';
import type { Environment, OpaqueStep } from './scope.js';
import { inputsOf, relationsIn, termsOf } from './unresolved-tree.js';

/** The steps with work to do before the pass, those nearest to the leaves first. */
export function unpreparedSteps(root: Relation, { frames }: Environment): OpaqueStep[] {
  const reached = new Set([root]);
  const steps: OpaqueStep[] = [];
  for (const relation of reached) {
    if (frames.has(relation)) continue;
    if (relation.kind === 'opaque') steps.push(relation.step as OpaqueStep);
    for (const next of [...inputsOf(relation), ...relationsIn(termsOf(relation))]) reached.add(next);
  }
  return steps.reverse();
}
