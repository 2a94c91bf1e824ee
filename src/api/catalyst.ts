// Exported as the namespace `catalyst`: what an optimizer rule or a strategy needs to read and build plans.
export {
  alias,
  type Attribute,
  type Call,
  call,
  type Expression,
  isCall,
  type Literal,
  literal,
} from '../plan/expression.js';
export { rewriteUp } from '../plan/expression-tree.js';
export { aggregate, filter, join, limit, type LogicalPlan, project, sort } from '../plan/logical.js';
export { expressionsOf, inputsOf, mapExpressions, transformDown, transformUp } from '../plan/logical-tree.js';
export { and, compare, conjuncts, isNotNull, isNull, not, or } from '../plan/predicates.js';
export { printLogical as printPlan } from '../plan/print-logical.js';
