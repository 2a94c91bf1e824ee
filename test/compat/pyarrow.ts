import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { childTypes, isFloating } from '../../src/types/data-type.js';

export const peer = (...args) =>
  execFileSync(process.env.FLINTFRAME_PYTHON ?? 'python3', [
    fileURLToPath(new URL('parquet_peer.py', import.meta.url)),
    ...args,
  ]);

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
