// A symbol made by `Symbol()` gets a stand-in on each other thread, which stays the same from parcel to parcel.
import { threadId } from 'node:worker_threads';
import type { Node } from './parcel.js';

const identities = new Map<symbol, string>();
const symbols = new Map<string, symbol>();

function remember(symbol: symbol, identity: string): void {
  identities.set(symbol, identity);
  symbols.set(identity, symbol);
}

export function packSymbol(symbol: symbol): Node {
  const isRegistered = Symbol.keyFor(symbol) !== undefined;
  if (!isRegistered && !identities.has(symbol)) remember(symbol, `${threadId}:${identities.size}`);
  return { kind: 'symbol', description: symbol.description, identity: identities.get(symbol), parts: [] };
}

export function unpackSymbol(description: string | undefined, identity: string | undefined): symbol {
  if (identity === undefined) return Symbol.for(description!);
  if (!symbols.has(identity)) remember(Symbol(description), identity);
  return symbols.get(identity)!;
}
