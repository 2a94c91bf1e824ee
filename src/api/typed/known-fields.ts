// After `select` or `join` on a typed Dataset, each field still reads as its static type says: a bigint, a bean, a tuple.
import type { Term } from '../../plan/unresolved.js';
import { type Encoding, OPEN } from '../encoding/encoding.js';
import type { LazyEncoding } from './steps.js';

export type KnownFields = ReadonlyMap<string, Encoding>;

/** Aggregates that give one of their argument's values. */
const PICKING = new Set(['min', 'max', 'first', 'last']);

function knownFields(encoding: Encoding | undefined): KnownFields {
  if (encoding?.kind === 'open') return encoding.known ?? new Map();
  const isRecord = encoding?.kind === 'struct' && encoding.form !== 'tuple';
  return new Map(isRecord ? encoding.fields.map((field) => [field.name, field.encoding]) : []);
}

/** Rows with what `change` keeps of the sources' fields. Of two with one name, the first counts. */
export function rowsKnowing(
  sources: readonly (LazyEncoding | undefined)[],
  change: (known: KnownFields) => KnownFields = (known) => known,
): LazyEncoding | undefined {
  if (sources.every((source) => !source)) return undefined;
  return () => ({
    ...OPEN,
    known: change(new Map(sources.toReversed().flatMap((source) => [...knownFields(source?.())]))),
  });
}

function sourceOf(term: Term): string | undefined {
  if (term.kind === 'name') return term.parts.at(-1);
  if (term.kind === 'alias') return sourceOf(term.child);
  return term.kind === 'function' && PICKING.has(term.name) ? sourceOf(term.args[0]) : undefined;
}

/** The fields once these terms have been selected, or have replaced the columns of their names. */
export function afterTerms(terms: readonly Term[]): (known: KnownFields) => KnownFields {
  return (known) => {
    const next = new Map(known);
    const each = (term: Term): Term[] =>
      term.kind === 'eachNumber'
        ? term.columns.map((column) => ({ kind: 'function', name: term.name, args: [column] }))
        : [term];
    for (const term of terms.flatMap(each)) {
      const source = sourceOf(term);
      const name = term.kind === 'alias' ? term.name : term.kind === 'function' ? `${term.name}(${source})` : undefined;
      const encoding = source === undefined ? undefined : known.get(source);
      if (name !== undefined && encoding) next.set(name, encoding);
      else if (name !== undefined) next.delete(name);
    }
    return next;
  };
}
