// A graph of values as plain data. It is flat, so that neither cycles nor long chains trouble `structuredClone`.

/** A primitive stands for itself. */
export type Slot = undefined | null | boolean | number | bigint | string | { readonly node: number };

/** Where every thread finds a value by itself. */
export type Reference =
  | { readonly from: 'flintframe'; readonly name: string }
  | { readonly from: 'global'; readonly path: readonly string[] }
  | { readonly from: 'require' | 'import'; readonly module: string; readonly path: readonly string[] };

/** An expression that gives a function, and the place in the user's file where it is to seem to stand. */
export interface Code {
  readonly text: string;
  /** The variables to declare around it. */
  readonly names: readonly string[];
  readonly isStrict: boolean;
  /** A method stands in an object literal. */
  readonly isMethod: boolean;
  readonly file: string;
  /** Both count from 0. */
  readonly line: number;
  readonly column: number;
}

/** What a node is. The comments say what its `parts` are. */
export type Content =
  | { readonly kind: 'object' }
  /** The elements, or none if there are holes. */
  | { readonly kind: 'array'; readonly length: number }
  /** Keys and values in turn. */
  | { readonly kind: 'map' }
  | { readonly kind: 'set' }
  | { readonly kind: 'buffer'; readonly buffer: ArrayBufferLike }
  /** The buffer. */
  | { readonly kind: 'view'; readonly type: string; readonly offset: number; readonly length: number }
  | { readonly kind: 'symbol'; readonly description: string | undefined; readonly identity: string | undefined }
  | { readonly kind: 'reference'; readonly reference: Reference }
  /** The class whose packing it is, the packed data, and the header. */
  | { readonly kind: 'packed' }
  /** The value of each of the code's names, then those of a class's private static fields. */
  | { readonly kind: 'function'; readonly code: Code; readonly name: string }
  /** The target, `this`, and the arguments. */
  | { readonly kind: 'bound' }
  /** The object that has it, and the key: a class's prototype, or a method that cannot leave its class. */
  | { readonly kind: 'member' }
  /** `require` or `import()`, as the file has them. */
  | { readonly kind: 'loader'; readonly loader: 'require' | 'import'; readonly file: string };

export const ENUMERABLE = 1;
export const WRITABLE = 2;
export const CONFIGURABLE = 4;
export const ACCESSOR = 8;
export const ORDINARY = ENUMERABLE | WRITABLE | CONFIGURABLE;
export const SLOTS_PER_PROPERTY = 4;

export type Node = Content & {
  parts: Slot[];
  /** For each: the key, the flags, the value or getter, and the setter. */
  properties?: Slot[];
  /** Absent where a new value of the kind has the right one. */
  prototype?: Slot;
  isClosed?: true;
  classId?: number;
  serializer?: Slot;
};

/** A value that is ready to cross to another thread. */
export interface Parcel {
  readonly root: Slot;
  readonly nodes: readonly Node[];
}

export function isLink(slot: Slot): slot is { readonly node: number } {
  return typeof slot === 'object' && slot !== null;
}

/** The parcel of one node, with only what that node reaches. */
export function parcelOfNode({ nodes }: Parcel, root: number): Parcel {
  const numbers = new Map([[root, 0]]);
  const renumber = (slot: Slot): Slot => {
    if (!isLink(slot)) return slot;
    if (!numbers.has(slot.node)) numbers.set(slot.node, numbers.size);
    return { node: numbers.get(slot.node)! };
  };
  const kept: Node[] = [];
  for (const index of numbers.keys()) {
    const { parts, properties, prototype, serializer } = nodes[index];
    kept.push({
      ...nodes[index],
      parts: parts.map(renumber),
      properties: properties?.map(renumber),
      prototype: renumber(prototype),
      serializer: renumber(serializer),
    });
  }
  return { root: { node: 0 }, nodes: kept };
}
