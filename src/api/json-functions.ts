// The JSON functions whose schemas and options are JavaScript values.
import type { Term } from '../plan/unresolved.js';
import { sqlString } from '../types/type-names.js';
import { type Named, type OptionValue, requireEntries, requireOptionText } from './arguments.js';
import { callOf, type Column, type ColumnOrName, toColumn, valueTerm } from './column.js';
import { DataType } from './data-types.js';

function optionTerms(options: Named<OptionValue> | undefined): Term[] {
  if (options === undefined) return [];
  const texts = requireEntries(options, 'The options').flatMap(([key, value]) => [key, requireOptionText(value, key)]);
  return [callOf('map', texts.map(valueTerm)).term];
}

export const jsonFunctions = {
  /** The struct, array or map that a JSON text holds. The schema is a type, or text such as `id BIGINT, name STRING`. */
  from_json(column: ColumnOrName, schema: DataType | string | Column, options?: Named<OptionValue>): Column {
    const type = valueTerm(schema instanceof DataType ? sqlString(schema.definition) : schema);
    return callOf('from_json', [toColumn(column, 'from_json').term, type, ...optionTerms(options)]);
  },
  /** A struct, an array or a map as JSON. */
  to_json: (column: ColumnOrName, options?: Named<OptionValue>): Column =>
    callOf('to_json', [toColumn(column, 'to_json').term, ...optionTerms(options)]),
  /** The type of a constant JSON text, as SQL writes it. */
  schema_of_json: (json: string | Column, options?: Named<OptionValue>): Column =>
    callOf('schema_of_json', [valueTerm(json), ...optionTerms(options)]),
};
