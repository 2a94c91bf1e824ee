// Two sorted runs of one list that are being merged, as u32: where each has got to, where each ends, and the list's row.

export const MERGE_LEFT = 0;
export const MERGE_RIGHT = 4;
export const MERGE_MIDDLE = 8;
export const MERGE_END = 12;
export const MERGE_ROW = 16;
export const MERGE_BYTES = 20;
