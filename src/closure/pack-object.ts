// The node for an object that goes by value.
import * as types from 'node:util/types';
import type { Graph, Visit } from './graph.js';
import { cannotBeCopied, formOf } from './instances.js';
import { type Node, ORDINARY, type Slot } from './parcel.js';

export function packObject(graph: Graph, visit: Visit): Node {
  const value = visit.value as object;
  if (types.isProxy(value)) graph.refuse(visit, cannotBeCopied('Proxy'));
  if (types.isExternal(value)) graph.refuse(visit, cannotBeCopied('native handle'));
  if (types.isAnyArrayBuffer(value)) return { kind: 'buffer', buffer: copyUnlessShared(value), parts: [] };
  const prototype = Object.getPrototypeOf(value) as object | null;
  const [node, usualPrototype] = ArrayBuffer.isView(value) ? packView(graph, visit, value) : packByForm(graph, visit);
  if (prototype !== usualPrototype) node.prototype = graph.slotOf(prototype, visit);
  if (!Object.isExtensible(value)) node.isClosed = true;
  return node;
}

export function copyUnlessShared(buffer: ArrayBufferLike): ArrayBufferLike {
  return types.isSharedArrayBuffer(buffer) ? buffer : buffer.slice(0);
}

type Packed = [node: Node, usualPrototype: unknown];

function packView(graph: Graph, visit: Visit, view: ArrayBufferView): Packed {
  const type = Reflect.get(view, Symbol.toStringTag) as string;
  // A small Buffer lies in a pool, among bytes that are none of the task's business.
  const isPooled = Buffer.isBuffer(view) && !types.isSharedArrayBuffer(view.buffer);
  const { buffer, byteOffset: offset } = isPooled ? new Uint8Array(view) : view;
  const length = types.isDataView(view) ? view.byteLength : (view as Uint8Array).length;
  const { prototype } = Reflect.get(globalThis, type) as { prototype: object };
  return [{ kind: 'view', type, offset, length, parts: [graph.slotOf(buffer, visit)] }, prototype];
}

function packByForm(graph: Graph, visit: Visit): Packed {
  const value = visit.value as object;
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype === Array.prototype && Array.isArray(value)) return [packArray(graph, visit, value), prototype];
  const form = formOf(prototype);
  if (form.kind === 'refused') graph.refuse(visit, form.reason);
  if (form.kind === 'fields')
    return [{ kind: 'object', parts: [], properties: fieldsOf(graph, visit) }, Object.prototype];
  const { Base, packing } = form;
  // Collections are made empty and filled later, so they may be part of a cycle.
  if (Base === Array && Array.isArray(value)) return [packArray(graph, visit, value), Array.prototype];
  if (Base === Map || Base === Set) {
    const parts: Slot[] = [];
    (Base.prototype as Map<unknown, unknown>).forEach.call(value, (item, key) => {
      const step = typeof key === 'string' || typeof key === 'number' ? key : parts.length >>> Number(Base === Map);
      if (Base === Map) parts.push(graph.slotOf(key, visit, step));
      parts.push(graph.slotOf(item, visit, step));
    });
    return [{ kind: Base === Map ? 'map' : 'set', parts, properties: graph.propertiesOf(visit) }, Base.prototype];
  }
  const refusal = packing.refusal?.(value);
  if (refusal) graph.refuse(visit, refusal);
  const parts = [Base, packing.pack(value), packing.header?.(value)].map((part) => graph.slotOf(part, visit));
  const isWhole = prototype === Base.prototype && form.isRuled;
  const isField = (key: PropertyKey, { enumerable }: PropertyDescriptor): boolean =>
    key === 'lastIndex' || (enumerable! && typeof key === 'string');
  return [
    { kind: 'packed', parts, properties: isWhole ? undefined : graph.propertiesOf(visit, isField) },
    Base.prototype,
  ];
}

/** A module's namespace has live bindings, which are read now. */
function fieldsOf(graph: Graph, visit: Visit): Slot[] {
  if (!types.isModuleNamespaceObject(visit.value)) return graph.propertiesOf(visit);
  return Object.entries(visit.value).flatMap(([key, item]) => [
    key,
    ORDINARY,
    graph.slotOf(item, visit, key),
    undefined,
  ]);
}

function packArray(graph: Graph, visit: Visit, array: readonly unknown[]): Node {
  const { length } = array;
  const keys = Object.keys(array);
  const isPlain = keys.length === length && (length === 0 || keys[length - 1] === String(length - 1));
  if (!isPlain || !Object.isExtensible(array)) {
    return { kind: 'array', length, parts: [], properties: graph.propertiesOf(visit) };
  }
  return { kind: 'array', length, parts: keys.map((_, index) => graph.slotOf(array[index], visit, index)) };
}
