import { type SparkError, sparkError } from '../../errors/spark-error.js';
import { call, type Call, type EvalMode, type Expression } from '../../plan/expression.js';
import { containsType, type DataType, isNested, isNumeric } from '../../types/data-type.js';
import { quoteType, sameType } from '../../types/type-names.js';
import type { CallSite } from '../definition.js';
import { addsNulls, canCast } from './cast-rules.js';

/** A cast that is known to exist. */
export function castCall(child: Expression, type: DataType, mode: EvalMode, site: CallSite): Call {
  // The machine's zone is slow to find, so it is asked for only by a cast that needs it.
  const zoned = [child.type, type].some((side) => containsType(side, ({ kind }) => kind === 'timestamp'));
  return call('cast', [child], type, {
    nullable: child.nullable || addsNulls(child.type, type, mode),
    mode,
    origin: site.origin,
    timeZone: zoned ? site.settings.timeZone : undefined,
  });
}

function withNullsAllowed(type: DataType): DataType {
  switch (type.kind) {
    case 'array':
      return { ...type, elementType: withNullsAllowed(type.elementType), containsNull: true };
    case 'map':
      return { ...type, valueType: withNullsAllowed(type.valueType), valueContainsNull: true };
    case 'struct': {
      const fields = type.fields.map((it) => ({ ...it, dataType: withNullsAllowed(it.dataType), nullable: true }));
      return { ...type, fields };
    }
    default:
      return type;
  }
}

function noSuchCast(from: DataType, to: DataType, mode: EvalMode, { text, origin }: CallSite): SparkError {
  const types = { sqlExpr: text, srcType: quoteType(from), targetType: quoteType(to) };
  const isDateAndNumber = from.kind === 'date' ? isNumeric(to) : isNumeric(from) && to.kind === 'date';
  if (isDateAndNumber && mode !== 'legacy') {
    const functionNames = from.kind === 'date' ? '`unix_date`' : '`date_from_unix_date`';
    return sparkError('DATATYPE_MISMATCH.CAST_WITH_FUNC_SUGGESTION', { ...types, functionNames }, origin);
  }
  return mode === 'ansi' && canCast(from, to, 'legacy')
    ? sparkError('DATATYPE_MISMATCH.CAST_WITH_CONF_SUGGESTION', types, origin)
    : sparkError('DATATYPE_MISMATCH.CAST_WITHOUT_SUGGESTION', types, origin);
}

/** An explicit `CAST`, or with the mode `try` a `TRY_CAST`. */
export function resolveCast(child: Expression, type: DataType, mode: EvalMode, site: CallSite): Expression {
  const target = mode === 'try' ? withNullsAllowed(type) : type;
  if (!canCast(child.type, target, mode)) throw noSuchCast(child.type, target, mode, site);
  // A literal keeps its cast, because a bare integer literal has fewer digits in decimal arithmetic than its type.
  if (child.kind !== 'literal' && !isNested(target) && sameType(child.type, target)) return child;
  return castCall(child, target, mode, site);
}
