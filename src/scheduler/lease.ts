/** What a job, or one attempt at a task, holds of the cache store. All of it is given back together. */
export class Lease {
  readonly #releases: (() => void)[] = [];

  onEnd(release: () => void): void {
    this.#releases.push(release);
  }

  /** No task may still use what was held. */
  end(): void {
    for (const release of this.#releases.splice(0)) release();
  }
}
