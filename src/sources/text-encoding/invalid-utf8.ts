/** Where text that is not valid UTF-8 first goes wrong. */
export function firstInvalidByte(text: Buffer): number {
  // Decoding puts the replacement character, EF BF BD, in place of the first bad sequence.
  const repaired = Buffer.from(text.toString());
  let at = text.findIndex((byte, i) => byte !== repaired[i]);
  while ((repaired[at] & 0xc0) === 0x80) at--;
  return at;
}
