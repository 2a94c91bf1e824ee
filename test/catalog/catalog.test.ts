import { expect, test } from 'vitest';
import { Catalog } from '../../src/catalog/catalog.js';
import { Configuration } from '../../src/config/configuration.js';
import { local } from '../../src/plan/logical.js';

const settings = new Configuration().snapshot();
const [first, second] = [local([], []), local([[]], [])];

test('a view is created, replaced only on request, and dropped', () => {
  const catalog = new Catalog();
  catalog.createTemporaryView('People', first, false, settings);
  expect(() => catalog.createTemporaryView('PEOPLE', second, false, settings)).toThrow(
    'TEMP_TABLE_OR_VIEW_ALREADY_EXISTS',
  );
  expect(catalog.findView('people', settings)).toBe(first);
  catalog.createTemporaryView('PEOPLE', second, true, settings);
  expect(catalog.findView('people', settings)).toBe(second);
  expect([catalog.dropTemporaryView('people', settings), catalog.dropTemporaryView('people', settings)]).toEqual([
    true,
    false,
  ]);
});

test('with case sensitivity, names that differ in case are different views', () => {
  const sensitive = new Configuration([['spark.sql.caseSensitive', 'true']]).snapshot();
  const catalog = new Catalog();
  for (const name of ['v', 'V', '__proto__']) catalog.createTemporaryView(name, first, false, sensitive);
  expect(catalog.viewNames()).toEqual(['V', '__proto__', 'v']);
});
