// What `parseCommonForms` reads strings as.
export const AS_INTEGER = 0;
export const AS_DECIMAL = 1;
export const AS_DOUBLE = 2;
export const AS_DATE = 3;
export const AS_LOCAL_TIME = 4;

/** Room for a sign, a zero, a point and 19 digits, or for the longest timestamp. */
export const MAX_TEXT_BYTES = 32;
