import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { functions as F } from 'flintframe';

const SALES = 5_000_000;
const PRODUCTS = 50_000;
const CATEGORIES = ['books', 'coffee', 'games', 'garden', 'kitchen', 'music', 'tools'];

const scramble = (n) => Math.imul(n, 0x9e3779b1) >>> 8;

function writeCsv(path, rows, lineOf) {
  for (let start = 0; start < rows; start += 50_000) {
    appendFileSync(
      path,
      Array.from({ length: Math.min(50_000, rows - start) }, (_, i) => `${lineOf(start + i)}\n`).join(''),
    );
  }
  return path;
}

export async function reportOnSales(spark) {
  const folder = mkdtempSync(join(tmpdir(), 'flintframe-sales-'));
  try {
    console.log(`Writing ${SALES.toLocaleString('en')} sales of ${PRODUCTS.toLocaleString('en')} products as CSV…`);
    const productLine = (id) =>
      `${id},${CATEGORIES[scramble(id) % 7]},${(2 + (scramble(id + 1) % 4000) / 100).toFixed(2)}`;
    const saleLine = (id) => `${id},${scramble(id) % PRODUCTS},${1 + (id % 9)}`;
    const products = spark.read
      .schema('product INT, category STRING, price DECIMAL(6,2)')
      .csv(writeCsv(join(folder, 'products.csv'), PRODUCTS, productLine));
    const sales = spark.read
      .schema('sale INT, product INT, quantity INT')
      .csv(writeCsv(join(folder, 'sales.csv'), SALES, saleLine));

    const began = performance.now();
    await sales
      .join(products, 'product')
      .groupBy('category')
      .agg(F.count('*').as('sales'), F.sum(F.expr('quantity * price')).as('revenue'))
      .orderBy(F.desc('revenue'))
      .show();
    console.log(`Read, joined and aggregated in ${Math.round(performance.now() - began)} ms.`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
