// page 0            address 0 means "none"; then the kernels' read-only tables
// pages 1 to 4      the owner of every page, 4 bytes each
// page 5            counters, and one cancel flag per running job
// pages 6 and up    handed out
// the last page     never handed out, so that a kernel may read a vector's width past any buffer

export const PAGE_BYTES = 65536;
export const MAX_PAGES = 65536;
export const OWNER_TABLE = PAGE_BYTES;
export const USED_PAGES = 5 * PAGE_BYTES;
export const HIGHEST_PAGE = USED_PAGES + 4;
export const CANCEL_FLAGS = USED_PAGES + 64;
export const FIRST_FREE_PAGE = 6;

/** Every allocation is followed by this many bytes that a kernel may overwrite, so that copies can go by vectors. */
export const SLACK_BYTES = 16;
