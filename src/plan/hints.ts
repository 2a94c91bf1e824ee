// Hints about joins. One that names tables is moved down to them, so that a join need only look at its own sides.
import { sparkError } from '../errors/spark-error.js';
import type { Relation, Term } from './unresolved.js';

/** By priority. Every join here holds one side in memory, or in buckets, so these can only say which. */
const BUILD_HINTS = [['BROADCAST', 'BROADCASTJOIN', 'MAPJOIN'], ['SHUFFLE_HASH']];
const OTHER_JOIN_HINTS = ['MERGE', 'SHUFFLE_MERGE', 'MERGEJOIN', 'SHUFFLE_REPLICATE_NL'];

export function isJoinHint(name: string): boolean {
  return [...BUILD_HINTS.flat(), ...OTHER_JOIN_HINTS].includes(name.toUpperCase());
}

/** The parameter as a name, which may be written as a string. */
export function hintedName(parameter: Term): readonly string[] | undefined {
  if (parameter.kind === 'name') return parameter.parts;
  return parameter.kind === 'literal' && typeof parameter.value === 'string' ? parameter.value.split('.') : undefined;
}

/** A join hint keeps only the parameters that name no table or alias below it. */
export function withHint(name: string, parameters: readonly Term[], child: Relation): Relation {
  if (parameters.length === 0 || !isJoinHint(name)) return { kind: 'hint', name, parameters, child };
  if (!parameters.every(hintedName))
    throw sparkError('INVALID_HINT_PARAMETER', { hintName: name, expected: 'the names of tables' });
  const unmatched = new Set(parameters);

  function mark(relation: Relation): Relation {
    if (relation.kind === 'table' || relation.kind === 'alias') {
      const own = [relation.name].flat().join('.').toLowerCase();
      const matches = parameters.filter((term) => `.${own}`.endsWith(`.${hintedName(term)!.join('.').toLowerCase()}`));
      for (const match of matches) unmatched.delete(match);
      return matches.length > 0 ? { kind: 'hint', name, parameters: [], child: relation } : relation;
    }
    if ('left' in relation) {
      const [left, right] = [mark(relation.left), mark(relation.right)];
      return left === relation.left && right === relation.right ? relation : { ...relation, left, right };
    }
    if (!('child' in relation) || !relation.child) return relation;
    const inner = mark(relation.child);
    return inner === relation.child ? relation : { ...relation, child: inner };
  }

  const marked = mark(child);
  return unmatched.size > 0 ? { kind: 'hint', name, parameters: [...unmatched], child: marked } : marked;
}

/** A hint holds through all that has one input. */
function priorityOf(side: Relation): number {
  let best = Infinity;
  for (let node = side; 'child' in node && node.child; node = node.child) {
    const name = node.kind === 'hint' && node.parameters.length === 0 ? node.name.toUpperCase() : '';
    const priority = BUILD_HINTS.findIndex((names) => names.includes(name));
    if (priority >= 0) best = Math.min(best, priority);
  }
  return best;
}

/** Where both sides or neither ask to be held in memory, the optimizer chooses. */
export function hintedBuildSide(left: Relation, right: Relation): 'left' | 'right' | undefined {
  const [ofLeft, ofRight] = [priorityOf(left), priorityOf(right)];
  return ofLeft === ofRight ? undefined : ofLeft < ofRight ? 'left' : 'right';
}
