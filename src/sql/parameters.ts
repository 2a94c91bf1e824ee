import type { Origin } from '../errors/origin.js';
import { sparkError } from '../errors/spark-error.js';
import type { Term } from '../plan/unresolved.js';
import type { Cursor } from './cursor.js';
import { isName } from './lookahead.js';

export type ParameterValues = readonly Term[] | ReadonlyMap<string, Term>;

/** Binds `?` and `:name`. A value enters the tree as a term, so it is never read as SQL. */
export class Parameters {
  readonly #values: ParameterValues;
  #positionalCount = 0;
  /** The values that have been taken, each with its marker's place. */
  readonly bound: (Term & { readonly origin: Origin })[] = [];

  constructor(values: ParameterValues = []) {
    this.#values = values;
  }

  /** The value of the marker that comes next, if one does. */
  accept(cursor: Cursor): Term | undefined {
    if (!atParameter(cursor)) return undefined;
    const start = cursor.position;
    const name = cursor.next().key === ':' ? cursor.next().value : undefined;
    const origin = cursor.originFrom(start);
    if (mixesMarkers(cursor, name !== undefined, this.bound.at(-1)?.origin)) {
      throw sparkError('INVALID_QUERY_MIXED_QUERY_PARAMETERS', {}, origin);
    }
    const value = this.#take(name);
    if (!value) throw sparkError('UNBOUND_SQL_PARAMETER', { name: name ?? `number ${this.#positionalCount}` }, origin);
    this.bound.push({ ...value, origin });
    return this.bound.at(-1);
  }

  #take(name: string | undefined): Term | undefined {
    const values = this.#values;
    if (name !== undefined) return 'get' in values ? values.get(name) : undefined;
    const index = this.#positionalCount++;
    return 'get' in values ? undefined : values[index];
  }
}

export function atParameter(cursor: Cursor, ahead = 0): boolean {
  const { key } = cursor.peek(ahead);
  return key === '?' || (key === ':' && isName(cursor.peek(ahead + 1)));
}

function mixesMarkers({ sql }: Cursor, isNamed: boolean, earlier: Origin | undefined): boolean {
  return earlier !== undefined && (sql[earlier.start] === ':') !== isNamed;
}
