// The bookkeeping of one parcel in the making. It works through a queue, so a graph may be of any depth.
import { sparkError } from '../errors/spark-error.js';
import { isObject } from './built-ins.js';
import { ACCESSOR, CONFIGURABLE, ENUMERABLE, type Node, type Slot, WRITABLE } from './parcel.js';

/** A property's key, or the name of a captured variable. */
export type Step = PropertyKey | { readonly variable: string };

/** A value, and the way by which it was first reached. */
export interface Visit {
  readonly value: object | symbol;
  readonly node: number;
  readonly parent: Visit | undefined;
  readonly step: Step | undefined;
}

/** Of a longer path, only the two ends are printed. */
const MOST_PRINTED_STEPS = 24;

export function printPath(start: string, steps: readonly Step[]): string {
  const printed = steps.map((step) => {
    if (typeof step === 'object') return ` → ${step.variable}`;
    if (typeof step !== 'string' || /^\d+$/.test(step)) return `[${String(step)}]`;
    return /^[\p{L}_$#][\p{L}\d_$]*$/u.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`;
  });
  const excess = printed.length - MOST_PRINTED_STEPS;
  if (excess > 0) printed.splice(MOST_PRINTED_STEPS / 2, excess, ' … ');
  return start + printed.join('');
}

export class Graph {
  readonly nodes: Node[] = [];
  /** It grows while it is worked through. */
  readonly visits: Visit[] = [];
  readonly #links = new Map<unknown, Slot>();

  constructor(private readonly label: string) {}

  slotOf(value: unknown, parent?: Visit, step?: Step): Slot {
    if (!isObject(value) && typeof value !== 'symbol') return value as Slot;
    let link = this.#links.get(value);
    if (!link) {
      this.#links.set(value, (link = this.add({ kind: 'object', parts: [] })));
      this.visits.push({ value, node: link.node, parent, step });
    }
    return link;
  }

  add(node: Node): { readonly node: number } {
    return { node: this.nodes.push(node) - 1 };
  }

  /** The own properties of the visited object, with their getters and setters as functions. */
  propertiesOf(visit: Visit, isWanted?: (key: string | symbol, property: PropertyDescriptor) => boolean): Slot[] {
    const slots: Slot[] = [];
    for (const key of Reflect.ownKeys(visit.value as object)) {
      const property = Reflect.getOwnPropertyDescriptor(visit.value as object, key)!;
      if (isWanted && !isWanted(key, property)) continue;
      const { enumerable, writable, configurable, value, get, set } = property;
      const flags =
        (enumerable ? ENUMERABLE : 0) |
        (writable ? WRITABLE : 0) |
        (configurable ? CONFIGURABLE : 0) |
        ('value' in property ? 0 : ACCESSOR);
      slots.push(this.slotOf(key), flags, this.slotOf(get ?? value, visit, key), this.slotOf(set, visit, key));
    }
    return slots;
  }

  refuse(visit: Visit, reason: string, last?: Step): never {
    const steps = last === undefined ? [] : [last];
    for (let link: Visit | undefined = visit; link; link = link.parent) {
      if (link.step !== undefined) steps.push(link.step);
    }
    throw sparkError('TASK_NOT_SERIALIZABLE', { path: printPath(this.label, steps.reverse()), reason });
  }
}
