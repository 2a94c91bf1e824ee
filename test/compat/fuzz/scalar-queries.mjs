// Projections of the table of every type.
import { CONSTANTS, FAMILIES, GROUPS } from './templates.mjs';
import { nullOf, TYPES, VALUE_ROWS } from './values.mjs';

function leaf(random, type) {
  if (random.chance(0.75)) return type + random.between(1, 2);
  if (random.chance(0.1)) return random.chance(0.3) && GROUPS.atom.includes(type) ? 'NULL' : nullOf(type);
  return random.pick(TYPES[type][1]);
}

function fill(random, family, template, generic, depth) {
  return template.replaceAll(/\{(\w+)\}/g, (_, name) => {
    if (name in CONSTANTS) return random.pick(CONSTANTS[name]);
    const type = name === 'T' ? generic : random.pick(GROUPS[name] ?? [name]);
    return expression(random, family, type, depth);
  });
}

function expression(random, family, type, depth) {
  if (depth === 0 || random.chance(0.45)) return leaf(random, type);
  const byType = FAMILIES[random.chance(0.5) ? family : 'core'];
  const isGeneric = GROUPS.T.includes(type) && random.chance(0.25);
  const templates = byType[isGeneric ? 'T' : type];
  return templates ? fill(random, family, random.pick(templates), type, depth - 1) : leaf(random, type);
}

function call(random, family, depth) {
  const template = random.pick(Object.values(FAMILIES[family]).flat());
  return fill(random, family, template, random.pick(GROUPS.T), depth);
}

/** One call on columns and constants. Nothing else can fail, so its errors are Spark's exactly. So is its column's name. */
export function singleCall(random) {
  const first = random.between(0, VALUE_ROWS - 1);
  const rows = random.chance(0.5) ? '' : ` WHERE id BETWEEN ${first} AND ${first + 2}`;
  return { sql: `SELECT id, ${call(random, random.pick(Object.keys(FAMILIES)), 0)} FROM v${rows}`, exactErrors: true };
}

/** One error hides all other values, so there are fewer expressions and rows where errors are common. */
export function nestedCalls(random, ansi) {
  const family = random.pick(Object.keys(FAMILIES));
  const columns = random.several(2, ansi ? 3 : 7, (i) => `${call(random, family, random.between(0, 2))} AS c${i}`);
  const rows = ansi ? ` WHERE id % 4 = ${random.between(0, 3)}` : '';
  return { sql: `SELECT id, ${columns.join(', ')} FROM v${rows}` };
}
