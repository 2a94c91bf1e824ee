import type { Settings } from '../config/settings.js';
import type { Origin } from '../errors/origin.js';
import { type SparkError, sparkError } from '../errors/spark-error.js';
import { nearestNames } from '../errors/suggestions.js';
import type { LogicalPlan } from '../plan/logical.js';
import { quoteName } from '../types/type-names.js';

/** The name as it is compared with others. */
export function foldName(name: string, { caseSensitive }: Settings): string {
  return caseSensitive ? name : name.toLowerCase();
}

/** A session's temporary views. */
export class Catalog {
  readonly #views = new Map<string, LogicalPlan>();

  createTemporaryView(name: string, plan: LogicalPlan, replace: boolean, settings: Settings): void {
    if (!replace && this.findView(name, settings)) {
      throw sparkError('TEMP_TABLE_OR_VIEW_ALREADY_EXISTS', { relationName: quoteName(name) });
    }
    this.#views.set(foldName(name, settings), plan);
  }

  /** Whether there was such a view. */
  dropTemporaryView(name: string, settings: Settings): boolean {
    return this.#views.delete(foldName(name, settings));
  }

  findView(name: string, settings: Settings): LogicalPlan | undefined {
    return this.#views.get(foldName(name, settings));
  }

  viewNames(): string[] {
    return [...this.#views.keys()].sort();
  }
}

export function tableNotFound(name: readonly string[], known: readonly string[], origin?: Origin): SparkError {
  const nearest = nearestNames(name[name.length - 1], known).map(quoteName);
  const advice =
    nearest.length > 0
      ? `The nearest names are ${nearest.join(', ')}.`
      : 'Create a temporary view, or read a file with parquet.`path` or csv.`path`.';
  return sparkError('TABLE_OR_VIEW_NOT_FOUND', { relationName: quoteName(name), advice }, origin);
}
