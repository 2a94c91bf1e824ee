import type { Configuration } from '../config/configuration.js';
import { sparkError } from '../errors/spark-error.js';
import { type OptionValue, requireOptionText, requireString } from './arguments.js';

const requireKey = (key: string): string => requireString(key, 'The key of a setting');

/** A session's settings. A change holds for the actions that are called after it. */
export class RuntimeConfig {
  readonly #configuration: Configuration;

  /** @internal */
  constructor(configuration: Configuration) {
    this.#configuration = configuration;
  }

  /** Changes a setting. One that is fixed at the start, or a value that it cannot have, is an error. */
  set(key: string, value: OptionValue): void {
    this.#configuration.set(requireKey(key), requireOptionText(value, key));
  }

  /** The value that was set, or else `defaultValue`, or else the setting's own default. */
  get(key: string, defaultValue?: string): string {
    const value = this.#configuration.entries().get(key) ?? defaultValue ?? this.getOption(key);
    if (value === undefined) throw sparkError('SQL_CONF_NOT_FOUND', { sqlConf: key });
    return value;
  }

  /** Like `get`, but `undefined` for a key that has no value. */
  getOption(key: string): string | undefined {
    return this.#configuration.get(requireKey(key));
  }

  /** Everything that was set. */
  getAll(): Map<string, string> {
    return new Map(this.#configuration.entries());
  }

  /** Gives a setting its default again. */
  unset(key: string): void {
    this.#configuration.unset(requireKey(key));
  }

  /** Whether the key is a known setting that can change while the session runs. */
  isModifiable(key: string): boolean {
    return this.#configuration.isModifiable(requireKey(key));
  }
}
