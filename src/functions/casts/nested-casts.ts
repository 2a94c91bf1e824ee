// An array, a map or a struct is cast by casting the columns inside it.
import { Evaluator } from '../../codegen/evaluator.js';
import type { Batched, Implementations } from '../../codegen/implementation.js';
import { bothFlags } from '../../columns/flags.js';
import { widthOf } from '../../columns/storage.js';
import { flatten, flatVector, listElements, type Vector } from '../../columns/vector.js';
import type { Arena } from '../../memory/arena.js';
import { boundColumn, type Call } from '../../plan/expression.js';
import { childTypes, type DataType } from '../../types/data-type.js';

type CastColumn = (column: Vector, rows: number) => Vector;

/** What lies under a null struct is no value, and must not make the cast fail. */
function castStruct(struct: Vector, rows: number, type: DataType, casts: CastColumn[], scratch: Arena): Vector {
  const fields = struct.children.map((child, i) => {
    const field = flatten(child, rows, scratch);
    return casts[i]({ ...field, validity: bothFlags(field.validity, struct.validity, rows, scratch) }, rows);
  });
  return flatVector(type, rows, 0, struct.validity, fields);
}

/** Nor must what lies under a null list, so that is emptied first. */
function castList(list: Vector, rows: number, type: DataType, [cast]: CastColumn[], scratch: Arena): Vector {
  const { kernels, bytes, u32 } = scratch.heap;
  const { validity } = list;
  const values = scratch.allocate(rows * widthOf(type));
  kernels.copyBytes(values, list.values, rows * widthOf(type));
  for (let row = 0; validity && row < rows; row++) u32[(values >>> 2) + 2 * row + 1] *= bytes[validity + row];
  const { elements, count } = listElements({ ...list, values }, rows, scratch);
  kernels.packLists(values, values, rows, 0);
  return flatVector(type, rows, values, validity, [cast(elements, count)]);
}

export function implementNestedCast(cast: Call, implementCast: Implementations): Batched {
  const { type } = cast;
  return {
    batch(workspace) {
      const { scratch } = workspace;
      const evaluator = new Evaluator(implementCast, workspace);
      const targets = childTypes(type);
      const casts = childTypes(cast.args[0].type).map((source, i): CastColumn => {
        const evaluate = evaluator.column({ ...cast, args: [boundColumn(0, source)], type: targets[i] }, 1);
        return (column, rows) => evaluate({ rows, columns: [column] });
      });
      const convert = type.kind === 'struct' ? castStruct : castList;
      return ([column], rows) => convert(flatten(column, rows, scratch), rows, type, casts, scratch);
    },
  };
}
