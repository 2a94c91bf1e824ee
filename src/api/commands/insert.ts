import { assign } from '../../analyzer/assignment.js';
import { refuseRepeatedNames, sameName } from '../../analyzer/names.js';
import { quoteQualified } from '../../catalog/errors.js';
import type { TableRecord } from '../../catalog/metastore.js';
import { lowerCaseKeys } from '../../config/options.js';
import { sparkError } from '../../errors/spark-error.js';
import type { CommandOf, DeclaredColumn, InsertIntoTable } from '../../plan/commands.js';
import { type Alias, alias, type Attribute, type Expression, type Literal } from '../../plan/expression.js';
import { type LogicalPlan, project } from '../../plan/logical.js';
import type { Relation, Term } from '../../plan/unresolved.js';
import { quoteName } from '../../types/type-names.js';
import { type SaveRequest, saveFiles } from '../save-files.js';
import { type CommandContext, listNames } from './context.js';
import { defaultOf, isDefaultKeyword } from './defaults.js';
import { rowsChanged, keepPartition, listPartitions, partitionValues } from './partitions.js';

export function saveRequestFor({
  location,
  provider,
  options,
  partitionBy,
  bucketBy,
}: TableRecord): Omit<SaveRequest, 'mode'> {
  return { path: location, format: provider, options: lowerCaseKeys(options), partitionBy, bucketBy, ofTable: true };
}

/** All of them are checked before the first is written. */
export async function insert(context: CommandContext, { insertions }: CommandOf<'insert'>): Promise<void> {
  const writes: (() => Promise<unknown>)[] = [];
  for (const { target, query } of insertions) {
    if (target.kind === 'table') writes.push(await planInsert(context, target, query));
    else {
      const rows = context.query(await context.analyze(query));
      const request = {
        path: target.path,
        format: target.provider,
        options: lowerCaseKeys(target.options),
        mode: 'overwrite',
      } as const;
      writes.push(() => saveFiles(context.engine, rows, request));
    }
  }
  for (const write of writes) await write();
}

async function planInsert(
  context: CommandContext,
  target: InsertIntoTable,
  query: Relation,
): Promise<() => Promise<void>> {
  const table = await context.table(target.name, 'INSERT');
  const fixed = partitionValues(context, table, target.partition);
  const open = table.columns.filter(({ name }) => !fixed.has(name));
  const listed = Array.isArray(target.columns) ? listedColumns(context, table, target.columns) : undefined;
  const source = await context.analyze(
    target.columns === 'byName' ? query : await withDefaults(context, query, listed ?? open),
  );
  const given = matchColumns(context, table, source.output, open, target.columns === 'byName' ? 'byName' : listed);

  const assignment = {
    settings: context.settings,
    tableName: quoteQualified(table),
    byName: target.columns === 'byName',
  };
  const items: Alias[] = [];
  for (const column of table.columns) {
    const input = given.get(column);
    const value: Expression =
      fixed.get(column.name) ?? (input ? assign(input, column, assignment) : await defaultOf(context, column));
    items.push(alias(value, column.name));
  }
  return () => write(context, table, target, project(items, source));
}

function listedColumns({ settings }: CommandContext, table: TableRecord, names: readonly string[]): DeclaredColumn[] {
  refuseRepeatedNames(names, settings);
  return names.map((name) => {
    const column = table.columns.find((other) => sameName(other.name, name, settings));
    if (column) return column;
    throw sparkError('UNRESOLVED_COLUMN.WITH_SUGGESTION', {
      objectName: quoteName(name),
      proposal: `[${listNames(table.columns)}]`,
    });
  });
}

/** Which of the query's columns each of the table's gets. `open` are those without a value in PARTITION. */
function matchColumns(
  { settings }: CommandContext,
  table: TableRecord,
  inputs: readonly Attribute[],
  open: readonly DeclaredColumn[],
  listed: readonly DeclaredColumn[] | 'byName' | undefined,
): Map<DeclaredColumn, Attribute> {
  const tableName = quoteQualified(table);
  const columns =
    listed === 'byName'
      ? inputs.map(({ name }) => open.find((column) => sameName(column.name, name, settings)))
      : (listed ?? open);
  const expected = listed === 'byName' ? open : (listed ?? open);
  if (inputs.length > expected.length || inputs.length < columns.length) {
    const parameters = { tableName, tableColumns: listNames(expected), dataColumns: listNames(inputs) };
    if (!listed && open.length < table.columns.length)
      throw sparkError('INSERT_PARTITION_COLUMN_ARITY_MISMATCH', parameters);
    throw sparkError(
      `INSERT_COLUMN_ARITY_MISMATCH.${inputs.length > expected.length ? 'TOO_MANY' : 'NOT_ENOUGH'}_DATA_COLUMNS`,
      parameters,
    );
  }
  const given = new Map<DeclaredColumn, Attribute>();
  columns.forEach((column, i) => {
    if (!column || !open.includes(column))
      throw sparkError('INCOMPATIBLE_DATA_FOR_TABLE.EXTRA_COLUMNS', {
        tableName,
        extraColumns: quoteName((column ?? inputs[i]).name),
      });
    if (given.has(column))
      throw sparkError('INCOMPATIBLE_DATA_FOR_TABLE.AMBIGUOUS_COLUMN_NAME', {
        tableName,
        colName: quoteName(column.name),
      });
    given.set(column, inputs[i]);
  });
  return given;
}

/** Puts each column's default where VALUES or the select list says DEFAULT. */
async function withDefaults(
  context: CommandContext,
  query: Relation,
  columns: readonly DeclaredColumn[],
): Promise<Relation> {
  const defaults = new Map<number, Term>();
  async function fill(terms: readonly Term[]): Promise<Term[]> {
    for (const [i, term] of terms.entries()) {
      if (!isDefaultKeyword(term) || i >= columns.length || defaults.has(i)) continue;
      const { value, type } = (await defaultOf(context, columns[i])) as Literal;
      defaults.set(i, { kind: 'literal', value, type });
    }
    return terms.map((term, i) => (isDefaultKeyword(term) && defaults.get(i)) || term);
  }
  switch (query.kind) {
    case 'values': {
      const rows: Term[][] = [];
      for (const row of query.rows) rows.push(await fill(row));
      return { ...query, rows };
    }
    case 'project': {
      if (!query.terms.some(isDefaultKeyword)) return query;
      const { output } = await context.analyze(query.child).catch(() => ({ output: [] }));
      return output.some(({ name }) => name.toLowerCase() === 'default')
        ? query
        : { ...query, terms: await fill(query.terms) };
    }
    case 'alias':
    case 'toDF':
    case 'with':
    case 'sort':
    case 'limit':
    case 'offset': {
      const child = await withDefaults(context, query.child, columns);
      return child === query.child ? query : { ...query, child };
    }
    default:
      return query;
  }
}

async function write(
  context: CommandContext,
  table: TableRecord,
  target: InsertIntoTable,
  rows: LogicalPlan,
): Promise<void> {
  const request = saveRequestFor(table);
  const options = { ...request.options, ...lowerCaseKeys(target.options ?? {}) };
  const fixed = partitionValues(context, table, target.partition);
  const existing = fixed.size > 0 && target.mode !== 'append' ? await listPartitions(context, table, fixed) : undefined;
  if (target.ifPartitionNotExists && existing?.length) return;
  const setting =
    target.mode === 'dynamic'
      ? 'DYNAMIC'
      : (options.partitionoverwritemode?.toUpperCase() ?? context.settings.partitionOverwriteMode);
  const isDynamic = setting === 'DYNAMIC' && fixed.size < table.partitionBy.length;
  const replaces = isDynamic ? 'writtenPartitions' : existing;
  await saveFiles(context.engine, context.query(rows), {
    ...request,
    options,
    mode: target.mode === 'append' ? 'append' : 'overwrite',
    replaces,
  });
  await keepPartition(context, table, target.partition);
  await rowsChanged(context, table);
}
