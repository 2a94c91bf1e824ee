/** What Spark lists among its functions, and the parser or the analyzer deals with here. By name: its form and its line. */
export const syntaxForms: ReadonlyMap<string, { readonly form: string; readonly doc: string }> = new Map([
  ['!=', { form: 'left != right', doc: 'Whether two values differ.' }],
  ['<>', { form: 'left <> right', doc: 'Whether two values differ.' }],
  ['||', { form: 'left || right', doc: 'The same as `concat`.' }],
  [
    'case',
    {
      form: 'CASE [key] WHEN test THEN value … [ELSE value] END',
      doc: 'The value after the first test that holds, or that equals the key.',
    },
  ],
  [
    'cast',
    {
      form: 'CAST(value AS type)',
      doc: 'A value as another type, as also in `value::type`. `TRY_CAST` gives null where that fails.',
    },
  ],
  [
    'range',
    {
      form: 'range([start,] end [, step [, partitions]])',
      doc: 'A table with a column `id` of the numbers before `end`.',
    },
  ],
]);
