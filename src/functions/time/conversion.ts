import { unsupported } from '../../errors/spark-error.js';
import type { EvalMode, Expression } from '../../plan/expression.js';
import { type DataType, DATE, isNumeric, STRING, TIMESTAMP, TIMESTAMP_NTZ } from '../../types/data-type.js';
import { isDatetime } from '../casts/cast-rules.js';
import { resolveCast } from '../casts/resolve-cast.js';
import { coerceArgument } from '../coercion.js';
import { type CallSite, modeOf, type Defined, type ScalarFunction } from '../definition.js';

function sessionTimestamp({ settings }: CallSite): DataType {
  return settings.timestampType === 'TIMESTAMP_NTZ' ? TIMESTAMP_NTZ : TIMESTAMP;
}

/** Without a pattern these are casts. What no cast takes is read as a string. */
function conversion<const Name extends string>(
  name: Name,
  doc: string,
  typeAt: (site: CallSite) => DataType,
  mode?: EvalMode,
): Defined<Name, ['value', '=format?']> {
  return {
    name,
    parameters: ['value', '=format?'],
    doc,
    resolve(args, site): Expression {
      if (args.length > 1) throw unsupported(`a date pattern in \`${name}\``, site.origin);
      const [from, to] = [args[0].type, typeAt(site)];
      const isDirect = isDatetime(from) || (isNumeric(from) && to.kind === 'timestamp');
      return resolveCast(isDirect ? args[0] : coerceArgument(args, 0, STRING, site), to, mode ?? modeOf(site), site);
    },
  };
}

export const conversions = [
  conversion('to_date', 'A string or a timestamp as a date.', () => DATE),
  conversion('to_timestamp', 'A string, a date or a number of seconds as a timestamp.', sessionTimestamp),
  conversion('to_timestamp_ltz', 'A value as a timestamp with a time zone.', () => TIMESTAMP),
  conversion('to_timestamp_ntz', 'A value as a timestamp without a time zone.', () => TIMESTAMP_NTZ),
  conversion('try_to_timestamp', 'The same as `to_timestamp`, but null for invalid text.', sessionTimestamp, 'try'),
] as const satisfies readonly ScalarFunction[];
