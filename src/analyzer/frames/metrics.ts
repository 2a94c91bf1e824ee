// `observe` changes no row. Its metrics are only checked here.
import { sparkError } from '../../errors/spark-error.js';
import { type Expression, literal } from '../../plan/expression.js';
import { replace, someNode } from '../../plan/expression-tree.js';
import type { Frame } from '../frame.js';
import { scopeOf } from '../names.js';
import { attributesRead, hasWindow } from '../references.js';
import type { Environment, RelationOf } from '../scope.js';
import { resolveSelectList } from '../select-list.js';

function check(metric: Expression, expr: string): void {
  if (hasWindow(metric)) throw sparkError('INVALID_OBSERVED_METRICS.WINDOW_EXPRESSIONS_UNSUPPORTED', { expr });
  if (someNode(metric, (node) => node.kind === 'aggregate' && node.distinct))
    throw sparkError('INVALID_OBSERVED_METRICS.AGGREGATE_EXPRESSION_WITH_DISTINCT_UNSUPPORTED', { expr });
  const outside = replace(metric, (node) => (node.kind === 'aggregate' ? literal(null, node.type) : undefined));
  if (attributesRead(outside).length > 0)
    throw sparkError('INVALID_OBSERVED_METRICS.NON_AGGREGATE_FUNC_ARG_IS_ATTRIBUTE', { expr });
}

export function resolveMetrics(
  { metrics }: RelationOf<'collectMetrics'>,
  input: Frame,
  environment: Environment,
): Frame {
  for (const { expression } of resolveSelectList(metrics, scopeOf(input, environment)))
    check(expression, expression.name);
  return input;
}
