// The pages of docs/ that are made from the definitions in src/. `npm run docs` writes them.
import { existsSync, readdirSync } from 'node:fs';
import { definitions } from '../src/config/settings.ts';
import { catalogue } from '../src/errors/catalogue.ts';
import { isAggregateFunction, isGeneratorFunction, isWindowFunction } from '../src/functions/definition.ts';
import { builtInFunctions } from '../src/functions/registry.ts';
import { syntaxForms } from '../src/functions/syntax-forms.ts';

const NOTICE = '<!-- Written by `npm run docs`. Change the definitions in src/, not this page. -->';
const FUNCTIONS = new URL('../src/functions/', import.meta.url);

/** By folder. Any other is named after its folder. */
const FAMILIES = {
  avro: 'Avro',
  collections: 'Arrays and maps',
  csv: 'CSV',
  json: 'JSON',
  text: 'Strings',
  time: 'Dates and times',
  variant: 'Variants',
  xml: 'XML',
};
const OPERATORS = 'Operators and syntax';

const page = (title, ...parts) => `${[`# ${title}`, NOTICE, ...parts].join('\n\n')}\n`;
const code = (text) => `\`${text}\``;
const inOrder = (left, right) => (left < right ? -1 : Number(left > right));

function table(heads, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [heads, heads.map(() => '---'), ...rows].map(line).join('\n');
}

async function familyByDefinition() {
  const families = new Map();
  for (const folder of readdirSync(FUNCTIONS).sort()) {
    if (!existsSync(new URL(`${folder}/index.ts`, FUNCTIONS))) continue;
    const lists = Object.values(await import(new URL(`${folder}/index.ts`, FUNCTIONS).href));
    const title = FAMILIES[folder] ?? folder[0].toUpperCase() + folder.slice(1);
    for (const definition of lists.flat()) families.set(definition.name, title);
  }
  return families;
}

function sectionOf(definition, families) {
  if (isAggregateFunction(definition)) return 'Aggregates';
  if (isWindowFunction(definition)) return 'Windows';
  if (isGeneratorFunction(definition)) return 'Generators';
  return /^[a-z]/.test(definition.name) ? (families.get(definition.name) ?? 'General') : OPERATORS;
}

function formOf({ name, parameters }) {
  const names = parameters.map((parameter) => parameter.replace('=', ''));
  if (/^[a-z]/.test(name)) return `${name}(${names.join(', ')})`;
  return names.length === 2 ? names.join(name === ':' ? name : ` ${name} `) : name.replace('x', '') + names[0];
}

async function functionsPage() {
  const families = await familyByDefinition();
  const sections = new Map([[OPERATORS, [...syntaxForms].map(([name, entry]) => ({ name, ...entry }))]]);
  for (const definition of builtInFunctions.filter(({ doc }) => doc !== undefined)) {
    const { name, aliases = [], doc } = definition;
    const also = aliases.length > 0 ? ` Also ${aliases.map(code).join(', ')}.` : '';
    const title = sectionOf(definition, families);
    sections.set(title, [...(sections.get(title) ?? []), { name, form: formOf(definition), doc: doc + also }]);
  }
  const titles = [...sections.keys()].sort();
  const rowsOf = (title) =>
    sections
      .get(title)
      .sort((left, right) => inOrder(left.name, right.name))
      .map(({ form, doc }) => [code(form), doc]);
  return page(
    'Functions',
    'These are the built-in functions of SQL. `functions.*` has them under the same names, apart from operators, casts ' +
      'and tables. `name?` is optional, and `...name` stands for any number more. ' +
      '[Compatibility](compatibility.md#functions-that-are-left-out) lists those of Spark that are left out.',
    titles.map((title) => `[${title}](#${title.toLowerCase().replaceAll(' ', '-')})`).join(' · '),
    ...titles.flatMap((title) => [`## ${title}`, table(['Function', 'Result'], rowsOf(title))]),
  );
}

function settingsPage() {
  const defaultOf = (value) => (typeof value === 'function' ? 'By machine' : value === '' ? 'Empty' : code(value));
  const tableOf = (isStatic) =>
    table(
      ['Setting', 'Default', 'Meaning'],
      Object.values(definitions)
        .filter((setting) => (setting.static ?? false) === isStatic)
        .sort((left, right) => inOrder(left.key, right.key))
        .map(({ key, default: value, doc }) => [code(key), defaultOf(value), doc]),
    );
  return page(
    'Settings',
    "Another of Spark's settings is kept and has no effect if it only tunes Spark. If it would change an answer, it is " +
      'refused unless it has its default.',
    '## Fixed when the session starts',
    'Give these to `SparkSession.builder().config(key, value)`.',
    tableOf(true),
    '## Changeable at any time',
    'These can also be changed with `spark.conf.set(key, value)`, or with `SET key = value`.',
    tableOf(false),
  );
}

function errorsPage() {
  const asText = (message) => message.replace(/[\\<*`[]|\b_|_\b/g, '\\$&').replace(/\s*\n\s*/g, ' ');
  const rows = Object.entries(catalogue)
    .sort(([left], [right]) => inOrder(left, right))
    .map(([condition, { sqlState, message }]) => [code(condition), sqlState, asText(message)]);
  return page(
    'Errors',
    'Every error is a `SparkError` with one of these as its `condition`. Where Spark has the same error, the name is ' +
      "Spark's. Each `{name}` is a key of the error's `messageParameters`.",
    table(['Condition', 'SQLSTATE', 'Message'], rows),
  );
}

/** The text of each page, by its URL. */
export async function referencePages() {
  const pages = { functions: await functionsPage(), settings: settingsPage(), errors: errorsPage() };
  return Object.entries(pages).map(([name, text]) => [new URL(`../docs/${name}.md`, import.meta.url), text]);
}
