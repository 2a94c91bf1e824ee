import fc from 'fast-check';

/** Regular expressions. The `shared` ones mean the same in JavaScript, which differs where a loop's round can be empty. */
export function patterns(dialect: 'shared' | 'java') {
  const only = (...forms) => (dialect === 'java' ? forms : []);
  const joined = (part, glue, maxLength) =>
    fc.array(part, { minLength: 1, maxLength }).map((parts) => parts.join(glue));
  const glued = (...parts) => fc.tuple(...parts).map((pieces) => pieces.join(''));
  const character = fc.constantFrom('a', 'b', 'é', '.', '[ab]', '[^a]', '\\w', '\\s', 'A');
  const place = fc.constantFrom('^', '$', '(?<=a)', '(?<!b|aé)', '(?<=[ab]{1,2})', ...only('\\b', '\\B', '\\1'));
  const count = glued(fc.constantFrom('*', '+', '?', '{2}', '{0,2}', '{1,}'), fc.constantFrom('', '?', ...only('+')));

  function choice(depth) {
    const parts = [character, character, place, glued(character, count)];
    if (depth > 0) {
      const solid = glued(fc.constantFrom('(a', '(?:.'), fc.constant('(?:'), choice(depth - 1), fc.constant('))'));
      const group = glued(
        fc.constantFrom('(', '(?=', '(?!', ...only('(?>', '(?i:')),
        choice(depth - 1),
        fc.constant(')'),
      );
      parts.push(group, glued(dialect === 'java' ? fc.oneof(solid, group) : solid, count));
    }
    return joined(joined(fc.oneof(...parts), '', 3), '|', 2);
  }
  return choice(2);
}
