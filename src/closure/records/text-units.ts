/**
 * `text.charCodeAt(index)`, for text from users. V8 has a dozen layouts of strings, and where it has met more than four
 * it looks the method up again for each character, which takes three times as long.
 */
export const unitAt = (text: string, index: number): number => String.prototype.charCodeAt.call(text, index);
