/** The CRC-32 of a page's stored bytes, signed as its header has it. zlib is loaded only for files that use them. */
export function pageChecksum(bytes: Uint8Array): number {
  return process.getBuiltinModule('node:zlib').crc32(bytes) | 0;
}
