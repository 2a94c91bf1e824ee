const ESCAPE = /\\(?:u([\da-fA-F]{4})|U(00(?:0[\da-fA-F]|10)[\da-fA-F]{4})|([01][0-7]{2})|([^]))|''|""/g;

// `\%` and `\_` keep their backslash, so that LIKE still sees it.
const ESCAPED_CHARACTERS = new Map([
  ['0', '\0'],
  ['b', '\b'],
  ['n', '\n'],
  ['r', '\r'],
  ['t', '\t'],
  ['Z', '\x1a'],
  ['%', '\\%'],
  ['_', '\\_'],
]);

/** The value of what stands between a string's quotes. A backslash before any other character is dropped. */
export function unescapeString(body: string, quote: string): string {
  return body.replace(ESCAPE, (match, unit?: string, codePoint?: string, octal?: string, character?: string) => {
    const hex = unit ?? codePoint;
    if (hex) return String.fromCodePoint(parseInt(hex, 16));
    if (octal) return String.fromCharCode(parseInt(octal, 8));
    if (character) return ESCAPED_CHARACTERS.get(character) ?? character;
    return match[0] === quote ? quote : match;
  });
}
