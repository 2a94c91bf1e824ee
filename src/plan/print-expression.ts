import type { DataType } from '../types/data-type.js';
import { catalogString } from '../types/type-names.js';
import { type Value, valueKey } from '../types/value.js';
import type { Expression, FrameBound, SortOrder } from './expression.js';
import { printList } from './print-tree.js';

const INFIX = new Set('+ - * / % div & | ^ = <=> < <= > >= and or like ilike rlike'.split(' '));

export function printLiteral(value: Value, type: DataType): string {
  return type.kind === 'string' ? String(value) : valueKey(value);
}

/** A call of a function or an operator, from its printed arguments. */
export function printCall(name: string, args: readonly string[]): string {
  if (name === 'not') return `NOT ${args[0]}`;
  if (name === 'in') return `${args[0]} IN (${printList(args.slice(1), String)})`;
  if (name === 'when') return printCase(args);
  const infix = name === 'and' || name === 'or' || (INFIX.has(name) && args.length === 2);
  return infix ? `(${args.join(` ${name.toUpperCase()} `)})` : `${name}(${printList(args, String)})`;
}

function printCase(args: readonly string[]): string {
  const word = (index: number): string => (index % 2 === 1 ? 'THEN' : index + 1 < args.length ? 'WHEN' : 'ELSE');
  return `CASE ${args.map((arg, index) => `${word(index)} ${arg}`).join(' ')} END`;
}

export function printAggregate(name: string, args: readonly string[], distinct: boolean, filter?: string): string {
  return `${name}(${distinct ? 'distinct ' : ''}${args.join(', ')})${filter ? ` FILTER (WHERE ${filter})` : ''}`;
}

export function printCast(child: string, type: DataType, isTry: boolean): string {
  return `${isTry ? 'try_cast' : 'cast'}(${child} as ${catalogString(type)})`;
}

/** A subquery as it stands in an expression. Its plan is printed below the node that holds it. */
export function printSubquery(form: 'scalar' | 'exists' | 'in', args: readonly string[]): string {
  if (form !== 'in') return `${form}-subquery`;
  return `${args.length === 1 ? args[0] : `(${args.join(', ')})`} IN (list-subquery)`;
}

/** How Spark writes every variable of a lambda in the name of a column. */
export const VARIABLE_TEXT = 'namedlambdavariable()';

export function lambdaText(body: string, arity: number): string {
  return `lambdafunction(${body}${`, ${VARIABLE_TEXT}`.repeat(arity)})`;
}

export function printDirection({ descending, nullsFirst }: Omit<SortOrder, 'expression'>): string {
  return `${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`;
}

export function printSortOrder(order: SortOrder): string {
  return `${printExpression(order.expression)} ${printDirection(order)}`;
}

function printBound(bound: FrameBound): string {
  if (bound.kind === 'rows') return `row ${bound.offset}`;
  return bound.kind === 'value' ? printExpression(bound.value) : bound.kind;
}

export function printExpression(expression: Expression): string {
  switch (expression.kind) {
    case 'literal':
      return printLiteral(expression.value, expression.type);
    case 'attribute':
      return `${expression.name}#${expression.id}`;
    case 'alias':
      return `${printExpression(expression.child)} AS ${expression.name}#${expression.id}`;
    case 'outer':
      return `outer(${printExpression(expression.attribute)})`;
    case 'column':
      return `input[${expression.index}]`;
    case 'lambda':
      return `lambda${expression.level}(${printExpression(expression.body)})`;
    case 'variable':
      return `lambda${expression.level}[${expression.index}]`;
    case 'subquery':
      return printSubquery(expression.form, expression.args.map(printExpression));
    case 'aggregate': {
      const { name, args, distinct, filter } = expression;
      return printAggregate(
        expression.code?.label ?? name,
        args.map(printExpression),
        distinct,
        filter && printExpression(filter),
      );
    }
    case 'window': {
      const { name, args, filter, frame } = expression;
      const invocation = printAggregate(name, args.map(printExpression), false, filter && printExpression(filter));
      return `${invocation} OVER (${printBound(frame.lower)} TO ${printBound(frame.upper)})`;
    }
    case 'call': {
      const args = expression.args.map(printExpression);
      if (expression.name === 'cast') return printCast(args[0], expression.type, expression.mode === 'try');
      // A compiled lambda's checks end with the text of their error.
      if (/^js_(receiver|not_null|number|integer)$/.test(expression.name)) return `${expression.name}(${args[0]})`;
      return printCall(expression.code ? `javascript<${expression.code.label}>` : expression.name, args);
    }
  }
}

export function printExpressions(expressions: readonly Expression[]): string {
  return `[${printList(expressions, printExpression)}]`;
}
