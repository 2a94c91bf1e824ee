// CSV read one character at a time, by the rules in docs/csv.md.

export class UnclosedQuote extends Error {}

export function parseCsv(text, options) {
  const { sep = ',', quote = '"', escape = '\\', comment, lineSep, nullValue = '', emptyValue = '' } = options;
  const lineEnds = lineSep ? [lineSep] : ['\n', '\r'];
  const isLineEnd = (at) => at >= text.length || lineEnds.some((end) => text.startsWith(end, at));
  const isFieldEnd = (at) => isLineEnd(at) || text.startsWith(sep, at);
  const trimEnd = (value) => (options.ignoreTrailingWhiteSpace ? value.replace(/[\0- ]+$/, '') : value);
  function skipWhile(at, test) {
    while (test(at)) at++;
    return at;
  }
  const skipSpaces = (at) => skipWhile(at, (i) => !isFieldEnd(i) && text[i] <= ' ');
  const fieldEnd = (at) => skipWhile(at, (i) => !isFieldEnd(i));
  const lineEnd = (at) => skipWhile(at, (i) => !isLineEnd(i));

  function readQuoted(open, escapeCharacter) {
    let value = '';
    for (let at = open + 1; ; value += text[at++]) {
      if (options.multiLine ? at >= text.length : isLineEnd(at)) return { kind: 'unclosed', at, value };
      if (text[at] === escapeCharacter && [quote, escapeCharacter].includes(text[at + 1])) at++;
      else if (text[at] === quote) return { kind: isFieldEnd(skipSpaces(at + 1)) ? 'closed' : 'stray', at, value };
    }
  }

  function readField(start) {
    if (options.ignoreLeadingWhiteSpace) start = skipSpaces(start);
    if (text[start] !== quote) return [trimEnd(text.slice(start, fieldEnd(start))) || null, fieldEnd(start)];
    const [first, second] = [readQuoted(start, escape || quote), readQuoted(start, quote)];
    const { kind, at, value } =
      [first, second].find(({ kind }) => kind === 'closed') ?? (second.at > first.at ? second : first);
    if (options.multiLine && (kind === 'unclosed' || (kind === 'stray' && lineEnd(start) < at))) {
      throw new UnclosedQuote();
    }
    return [kind === 'stray' ? trimEnd(text.slice(start, fieldEnd(at))) : value || emptyValue, fieldEnd(at)];
  }

  const records = [];
  for (let at = 0; at < text.length; at += lineEnds[0].length) {
    const start = at;
    if (text[at] === comment || isLineEnd(skipSpaces(at))) {
      at = lineEnd(at);
      continue;
    }
    const fields = [];
    for (; ; at += sep.length) {
      const [value, end] = readField(at);
      fields.push(value === nullValue ? null : value);
      at = end;
      if (isLineEnd(at)) break;
    }
    const isEmptyRow = options.header && text.slice(start, at) === sep.repeat(fields.length - 1);
    if (!isEmptyRow) records.push({ fields, text: text.slice(start, at) });
  }
  return records;
}
