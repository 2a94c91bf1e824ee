import { internalError } from '../errors/spark-error.js';
import type { Defined, ScalarFunction } from './definition.js';

/** A function of the engine's own, whose calls are only ever built with their types already known. */
export function internalFunction<const Name extends string>(
  name: Name,
  implement: ScalarFunction['implement'],
): Defined<Name, ['...values'], undefined> {
  return {
    name,
    parameters: ['...values'],
    resolve(): never {
      throw internalError(`The function ${name} cannot be called by name.`);
    },
    implement,
  };
}
