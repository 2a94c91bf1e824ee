// A date pattern of fixed width, as `parseFixedPattern` takes it: a byte for each byte of the text. One below 128
// stands for itself, and each of these for a digit of a field.
export const YEAR_DIGIT = 128;
export const MONTH_DIGIT = 129;
export const DAY_DIGIT = 130;
export const HOUR_DIGIT = 131;
export const MINUTE_DIGIT = 132;
export const SECOND_DIGIT = 133;
export const MILLISECOND_DIGIT = 134;
