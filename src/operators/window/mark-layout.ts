// Each sorted row has a mark, a byte that says what starts with it. A new partition is a new group of peers too.
export const STARTS_PEERS = 1;
export const STARTS_PARTITION = 2;
