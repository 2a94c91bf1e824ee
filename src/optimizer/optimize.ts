import type { Settings } from '../config/settings.js';
import type { LogicalPlan } from '../plan/logical.js';
import type { Rule } from './rule.js';
import { type Inspector, type RuleBatch, runBatches } from './rule-executor.js';
import { applyCollations } from './rules/apply-collations.js';
import { chooseBuildSides } from './rules/choose-build-sides.js';
import { collapseProjections } from './rules/collapse-projections.js';
import { combineUnions } from './rules/combine-unions.js';
import { decorrelateSubqueries } from './rules/decorrelate-subqueries.js';
import { deduplicateBuildSides } from './rules/deduplicate-build-sides.js';
import { deriveFiltersFromDisjunctions } from './rules/derive-filters-from-disjunctions.js';
import { extractAsyncCalls } from './rules/extract-async-calls.js';
import { factorDisjunctions } from './rules/factor-disjunctions.js';
import { foldConstants } from './rules/fold-constants.js';
import { inferTransitiveFilters } from './rules/infer-transitive-filters.js';
import { limitRanks } from './rules/limit-ranks.js';
import { optimizeSubqueries } from './rules/optimize-subqueries.js';
import { orderConditions } from './rules/order-conditions.js';
import { pinCurrentTime } from './rules/pin-current-time.js';
import { propagateEmptyRelations } from './rules/propagate-empty-relations.js';
import { pruneColumns } from './rules/prune-columns.js';
import { pushDownLimits } from './rules/push-down-limits.js';
import { pushDownPredicates } from './rules/push-down-predicates.js';
import { removeNeedlessSorts } from './rules/remove-needless-sorts.js';
import { reorderJoins } from './rules/reorder-joins.js';
import { simplifyBooleans } from './rules/simplify-booleans.js';
import { simplifyConditionals } from './rules/simplify-conditionals.js';
import { simplifyNulls } from './rules/simplify-nulls.js';
import { simplifyPredicates } from './rules/simplify-predicates.js';
import { simplifyStructs } from './rules/simplify-structs.js';
import { strengthenOuterJoins } from './rules/strengthen-outer-joins.js';
import { translateLambdas } from './rules/translate-lambdas.js';
import { unwrapCasts } from './rules/unwrap-casts.js';

/** Those that make a plan smaller come first, so that the others have less to walk. */
const SIMPLIFICATIONS = [
  combineUnions,
  collapseProjections,
  pruneColumns,
  foldConstants,
  simplifyStructs,
  simplifyNulls,
  simplifyConditionals,
  simplifyBooleans,
  unwrapCasts,
  factorDisjunctions,
  simplifyPredicates,
  pushDownPredicates,
  collapseProjections,
  strengthenOuterJoins,
  pushDownLimits,
  propagateEmptyRelations,
  removeNeedlessSorts,
];

/** A session's own rules. */
export interface ExtraRules {
  readonly simplifications: readonly Rule[];
  readonly last: readonly Rule[];
}

function batches(subqueries: Rule, extra: ExtraRules | undefined): RuleBatch[] {
  const simplifications = [...SIMPLIFICATIONS, ...(extra?.simplifications ?? [])];
  return [
    { name: 'Subqueries', runs: 'once', rules: [pinCurrentTime, decorrelateSubqueries, subqueries] },
    { name: 'Lambdas', runs: 'once', rules: [translateLambdas] },
    { name: 'Simplify', runs: 'untilStable', rules: simplifications },
    { name: 'Disjunctions', runs: 'once', rules: [deriveFiltersFromDisjunctions] },
    { name: 'Equalities', runs: 'once', rules: [inferTransitiveFilters] },
    { name: 'Simplify inferred filters', runs: 'untilStable', rules: simplifications },
    { name: 'Joins', runs: 'once', rules: [reorderJoins, chooseBuildSides] },
    { name: 'Narrow joins', runs: 'untilStable', rules: [pruneColumns, collapseProjections] },
    { name: 'Less to hold', runs: 'once', rules: [deduplicateBuildSides, limitRanks] },
    { name: 'Scans', runs: 'once', rules: [orderConditions] },
    { name: 'User provided', runs: 'untilStable', rules: extra?.last ?? [] },
    { name: 'Async calls', runs: 'once', rules: [extractAsyncCalls] },
  ];
}

/** The result has no outer reference, and no subquery but uncorrelated scalar ones. Tests pass an inspector. */
export function optimize(plan: LogicalPlan, settings: Settings, inspect?: Inspector, extra?: ExtraRules): LogicalPlan {
  const run = (query: LogicalPlan): LogicalPlan =>
    runBatches(query, batches(optimizeSubqueries(run), extra), settings.excludedRules, inspect);
  return run(applyCollations(plan));
}
