// The defaults of columns, variables and parameters, which are kept as text.
import { canStore, storedAs } from '../../analyzer/assignment.js';
import { relationsIn } from '../../analyzer/unresolved-tree.js';
import { SparkError, sparkError } from '../../errors/spark-error.js';
import { canCast } from '../../functions/casts/cast-rules.js';
import { evaluateConstants, isFoldable } from '../../functions/constants.js';
import type { DeclaredColumn } from '../../plan/commands.js';
import { type Expression, literal } from '../../plan/expression.js';
import type { Term } from '../../plan/unresolved.js';
import { parseExpression } from '../../sql/parse.js';
import { withoutBounds } from '../../types/bounded-strings.js';
import { isNested } from '../../types/data-type.js';
import { quoteName, quoteType } from '../../types/type-names.js';
import type { CommandContext } from './context.js';

/** The term as an expression, if it is a constant. */
export async function constantOf(context: CommandContext, term: Term): Promise<Expression | undefined> {
  const plan = await context.analyze({ kind: 'project', terms: [term], child: { kind: 'oneRow' } });
  const [item] = plan.kind === 'project' ? plan.expressions : [];
  return item?.kind === 'alias' && isFoldable(item.child) ? item.child : undefined;
}

/** The value that the column takes when it is given none. */
export async function defaultOf(context: CommandContext, column: DeclaredColumn): Promise<Expression> {
  const type = withoutBounds(column.dataType);
  if (column.default === undefined) return literal(null, type);
  const place = { colName: quoteName(column.name), defaultValue: column.default };
  const term = parseExpression(column.default, context.settings);
  if (relationsIn([term]).length > 0) throw sparkError('INVALID_DEFAULT_VALUE.SUBQUERY_EXPRESSION', place);
  const value = await constantOf(context, term).catch((error: unknown) => {
    throw error instanceof SparkError
      ? sparkError('INVALID_DEFAULT_VALUE.UNRESOLVED_EXPRESSION', { ...place, reason: error.message })
      : error;
  });
  if (!value) throw sparkError('INVALID_DEFAULT_VALUE.NOT_CONSTANT', place);
  // As in Spark, text and other simple values do where this one value converts.
  const isSimple = !isNested(type) && type.kind !== 'boolean' && value.type.kind !== 'boolean';
  if (canStore(value.type, type) || (isSimple && canCast(value.type, type, 'ansi'))) {
    try {
      const stored = storedAs(value, column, context.settings);
      return literal(evaluateConstants([stored])[0], stored.type);
    } catch (error) {
      if (!(error instanceof SparkError) || !/CAST|RANGE/.test(error.condition)) throw error;
    }
  }
  throw sparkError('INVALID_DEFAULT_VALUE.DATA_TYPE', {
    ...place,
    expectedType: quoteType(type),
    actualType: quoteType(value.type),
  });
}

export function isDefaultKeyword(term: Term): boolean {
  if (term.kind !== 'name' || term.parts.length > 1 || term.parts[0].toLowerCase() !== 'default' || !term.origin)
    return false;
  return term.origin.query.sql[term.origin.start] !== '`' && term.origin.caller === undefined;
}
