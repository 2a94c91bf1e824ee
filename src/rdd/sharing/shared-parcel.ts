// A parcel in shared memory, so that a task's message carries a few handles whatever its size.
import { createRequire } from 'node:module';
import { isSharedArrayBuffer } from 'node:util/types';
import { isLink, type Node, type Parcel, parcelOfNode } from '../../closure/parcel.js';

export interface SharedParcel {
  /** The nodes, serialized, with a hole for each shared buffer. */
  readonly bytes: SharedArrayBuffer;
  readonly buffers: readonly (readonly [node: number, buffer: SharedArrayBuffer])[];
}

/** The widest element of a typed array. */
const ALIGNMENT = 8;

/** Loaded on first use, since it takes some milliseconds. */
const v8 = (): typeof import('node:v8') => createRequire(import.meta.url)('node:v8');

export function shareParcel(original: Parcel): SharedParcel {
  const { root, nodes } = withSharedViews(original);
  const buffers: [number, SharedArrayBuffer][] = [];
  const holed = nodes.map((node, index) => {
    if (node.kind !== 'buffer' || !isSharedArrayBuffer(node.buffer)) return node;
    buffers.push([index, node.buffer]);
    return { ...node, buffer: undefined };
  });
  const serialized = v8().serialize({ root, nodes: holed });
  const bytes = new SharedArrayBuffer(serialized.length);
  new Uint8Array(bytes).set(serialized);
  return { bytes, buffers };
}

export function openSharedParcel({ bytes, buffers }: SharedParcel): Parcel {
  const parcel = v8().deserialize(new Uint8Array(bytes)) as Parcel;
  for (const [index, buffer] of buffers) Object.assign(parcel.nodes[index], { buffer });
  return parcel;
}

/** Moves the contents of all typed arrays into one shared buffer, which every worker then reads in place. */
function withSharedViews(parcel: Parcel): Parcel {
  const starts = new Map<ArrayBufferLike, number>();
  let size = 0;
  const nodes = parcel.nodes.map((node): Node => {
    const target = node.kind === 'view' && isLink(node.parts[0]) ? parcel.nodes[node.parts[0].node] : undefined;
    if (node.kind !== 'view' || target?.kind !== 'buffer' || isSharedArrayBuffer(target.buffer)) return node;
    if (!starts.has(target.buffer)) {
      starts.set(target.buffer, size);
      size += Math.ceil(target.buffer.byteLength / ALIGNMENT) * ALIGNMENT;
    }
    return { ...node, offset: node.offset + starts.get(target.buffer)!, parts: [{ node: parcel.nodes.length }] };
  });
  if (starts.size === 0 || !isLink(parcel.root)) return parcel;
  const buffer = new SharedArrayBuffer(size);
  for (const [contents, start] of starts) new Uint8Array(buffer, start).set(new Uint8Array(contents));
  return parcelOfNode(
    { root: parcel.root, nodes: [...nodes, { kind: 'buffer', buffer, parts: [] }] },
    parcel.root.node,
  );
}
