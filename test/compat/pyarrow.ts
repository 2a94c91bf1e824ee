import { childTypes, isFloating } from '../../src/types/data-type.js';
import { runPeer } from './peers.js';

export const peer = (...args) => runPeer('parquet_peer.py', args);

/** A value as the peer saves it. */
export function peerForm(value, type) {
  if (value === null) return null;
  if (Array.isArray(value)) {
    const children = childTypes(type);
    return value.map((child, i) => peerForm(child, children[type.kind === 'struct' ? i : 0]));
  }
  if (isFloating(type))
    return Number.isNaN(value) ? 'NaN' : Buffer.from(Float64Array.of(value).buffer).reverse().toString('hex');
  return typeof value === 'string' || typeof value === 'object'
    ? Buffer.from(value).toString('hex')
    : String(BigInt(value));
}
