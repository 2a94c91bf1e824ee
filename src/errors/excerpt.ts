/** An error message shows this many characters of a record or a field. */
export const EXCERPT_LENGTH = 200;

export function excerpt(text: string): string {
  return text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH)}...` : text;
}
