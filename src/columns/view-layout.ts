// A string or binary value is a 16-byte view, as in Arrow, with the heap as its only data buffer.
//
//                   0        4        8        12       16
//   up to 12 bytes  | length | the bytes, padded with 0 |
//   longer          | length | prefix | 0      | address |
//
// So two short values are equal exactly when their views are. In a block at rest, the address counts from the block.

export const VIEW_BYTES = 16;
export const VIEW_INLINE_OFFSET = 4;
export const VIEW_INLINE_BYTES = 12;
export const VIEW_ADDRESS_OFFSET = 12;
