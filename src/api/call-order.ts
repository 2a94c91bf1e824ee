/**
 * Makes asynchronous work on the catalog take effect in the order of the calls. Reads run beside each other; a change
 * waits for everything before it, and everything after it waits for the change.
 */
export class CallOrder {
  #lastChange: Promise<unknown> = Promise.resolve();
  #everything: Promise<unknown> = Promise.resolve();

  read<T>(work: () => T | Promise<T>): Promise<T> {
    const result = this.#lastChange.then(work);
    this.#everything = whenSettled(this.#everything, result);
    return result.then();
  }

  change<T>(work: () => T | Promise<T>): Promise<T> {
    const result = this.#everything.then(work);
    this.#everything = this.#lastChange = whenSettled(result);
    // A promise of the caller's own, so that a failure which nobody awaits is still reported.
    return result.then();
  }
}

/** It keeps no result alive. */
async function whenSettled(...promises: Promise<unknown>[]): Promise<void> {
  await Promise.allSettled(promises);
}
