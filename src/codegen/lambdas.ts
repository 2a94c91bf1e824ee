// A lambda's body is an ordinary expression over a batch that has a row for each element: its variables, and then the
// columns that it reads from the row that the element belongs to.
import { type Batch, pickColumns, selectBatch, sliceBatch } from '../columns/batch.js';
import { copyVector, VectorBuilder } from '../columns/builder.js';
import { type Lists, ownersOf } from '../columns/lists.js';
import { storageOf, widthOf } from '../columns/storage.js';
import { flatten, flatVector, skipRows, type Vector } from '../columns/vector.js';
import type { Workspace } from '../memory/workspace.js';
import { boundColumn, type Expression, type Lambda } from '../plan/expression.js';
import { forEachNode, mapChildren, someNode } from '../plan/expression-tree.js';
import { type DataType, isNested } from '../types/data-type.js';
import type { CompiledLambda } from './implementation.js';
import { i32 } from './instructions.js';
import { storeOperand, validOf } from './operand.js';
import type { Loop, Program } from './program.js';

/** The evaluator, which in turn compiles lambdas. */
interface Compiler {
  readonly workspace: Workspace;
  column(expression: Expression, width: number): (batch: Batch) => Vector;
  inline(expressions: readonly Expression[], width: number): { inlined: Expression[]; extend: (batch: Batch) => Batch };
  program<Shape>(loop: Loop<Shape>): Program<Shape>;
}

function bindBody({ body, level, arity }: Lambda): { body: Expression; captured: number[] } {
  const captured: number[] = [];
  function visit(node: Expression, isHidden: boolean): Expression {
    if (node.kind === 'variable' && node.level === level && !isHidden)
      return boundColumn(node.index, node.type, node.nullable);
    if (node.kind !== 'column')
      return mapChildren(node, (child) => visit(child, isHidden || (node.kind === 'lambda' && node.level === level)));
    if (!captured.includes(node.index)) captured.push(node.index);
    return { ...node, index: arity + captured.indexOf(node.index) };
  }
  return { body: visit(body, false), captured };
}

/** `input` gives the batch that the lambda's call is being computed for. */
export function compileLambda(lambda: Lambda, compiler: Compiler, input: () => Batch): CompiledLambda {
  const { workspace } = compiler;
  const { scratch } = workspace;
  const { body, captured } = bindBody(lambda);
  const width = lambda.arity + captured.length;
  const batchOf = (variables: readonly Vector[], rows: number, owners: number): Batch => ({
    rows,
    columns: [...variables, ...selectBatch(pickColumns(input(), captured), owners, rows, scratch).columns],
  });
  const evaluate = compiler.column(body, width);
  // Work on a list for each element can take far more room than the elements do.
  const goesInPieces = someNode(body, ({ type }) => type.kind === 'array' || type.kind === 'map');
  return {
    arity: lambda.arity,
    apply(variables, count, owners) {
      const batch = batchOf(variables, count, owners);
      return goesInPieces && count > workspace.batchRows
        ? inPieces(batch, evaluate, body.type, workspace)
        : evaluate(batch);
    },
    compileFold() {
      if (isNested(body.type) || storageOf(body.type) === 'view') return undefined;
      const { inlined, extend } = compiler.inline([body], width);
      if (usesOfState(inlined[0]) < usesOfState(body)) return undefined;
      const program = compiler.program(foldingLoop(inlined[0]));
      return (initial, lists) => {
        const { rows, count } = lists;
        const [owners, links] = [ownersOf(lists, scratch), scratch.allocate(count * 4)];
        const states = startingStates(flatten(initial, rows, scratch), lists, owners, workspace);
        workspace.heap.kernels.chainElements(links, lists.ranges, count, rows);
        const batch = extend(batchOf([states, lists.elements], count, owners));
        program.prepare(batch);
        program.run(batch, [states.values, states.validity, links]);
        return skipRows(states, count);
      };
    },
  };
}

function inPieces(batch: Batch, evaluate: (piece: Batch) => Vector, type: DataType, workspace: Workspace): Vector {
  const { scratch, batchRows } = workspace;
  const arena = scratch.sibling();
  try {
    const results = new VectorBuilder(type, arena, batch.rows);
    const mark = scratch.mark();
    for (let start = 0; start < batch.rows; start += batchRows) {
      workspace.checkCancelled();
      const piece = sliceBatch(batch, start, Math.min(batchRows, batch.rows - start));
      results.append(evaluate(piece), piece.rows, scratch);
      scratch.rewind(mark);
    }
    return copyVector(results.build(), batch.rows, scratch, scratch);
  } finally {
    arena.free();
  }
}

function usesOfState(body: Expression): number {
  let uses = 0;
  forEachNode(body, (node) => node.kind === 'column' && node.index === 0 && uses++);
  return uses;
}

/** The state before each element, and then the one after each list. They all start as their row's initial value. */
function startingStates(initial: Vector, { rows, count }: Lists, owners: number, { heap, scratch }: Workspace): Vector {
  const spread = (source: number, width: number): number => {
    const target = scratch.allocate((count + rows) * width);
    heap.kernels.gather(target, source, width, owners, 0, count);
    heap.kernels.copyBytes(target + count * width, source, rows * width);
    return target;
  };
  const validity = initial.validity ? spread(initial.validity, 1) : scratch.allocateFilled(count + rows, 1);
  return flatVector(initial.type, count + rows, spread(initial.values, widthOf(initial.type)), validity);
}

/** Takes the addresses of the states' values and validity, and of where among them each row's result goes. */
function foldingLoop(body: Expression): Loop<undefined> {
  return {
    key: 'fold',
    expressions: [body],
    pointers: 3,
    write(code, compiler, forEachRow) {
      forEachRow(() => {
        const state = compiler.emit(body);
        const next = code.let(i32.load(code.element(2, 4)));
        storeOperand(code, state, code.let(i32.add(code.pointer(0), i32.mul(next, i32.const(widthOf(body.type))))));
        code.store(i32.add(code.pointer(1), next), validOf(state), 0, 'i8');
      });
      return { shape: undefined };
    },
  };
}
