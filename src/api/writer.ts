import { sparkError } from '../errors/spark-error.js';
import type { SaveMode } from '../sources/writing/write-folder.js';
import type { Actions } from './actions.js';
import {
  type ActionOptions,
  invalidArgument,
  type Named,
  type OptionValue,
  requireEntries,
  requireOptionText,
  requireString,
  signalOf,
} from './arguments.js';
import { requirePath } from './paths.js';

const SAVE_MODES = new Map<string, SaveMode>([
  ['append', 'append'],
  ['overwrite', 'overwrite'],
  ['ignore', 'ignore'],
  ['error', 'errorifexists'],
  ['errorifexists', 'errorifexists'],
  ['default', 'errorifexists'],
]);

/** Describes how to save a Dataset. A write is all or nothing: readers find the old data or the new. */
export class DataFrameWriter {
  readonly #dataset: Actions<unknown>;
  readonly #options = new Map<string, string>();
  #format = 'parquet';
  #mode: SaveMode = 'errorifexists';

  /** @internal */
  constructor(dataset: Actions<unknown>) {
    this.#dataset = dataset;
  }

  /** The name of a file format: `parquet` by default. */
  format(source: string): this {
    this.#format = requireString(source, 'The format');
    return this;
  }

  /** What to do if the path exists: `errorifexists` (the default), `append`, `overwrite` or `ignore`. */
  mode(saveMode: string): this {
    const mode = SAVE_MODES.get(requireString(saveMode, 'The save mode').toLowerCase());
    if (!mode) throw sparkError('INVALID_SAVE_MODE', { mode: saveMode });
    this.#mode = mode;
    return this;
  }

  /** Sets one of the format's options. Letter case does not matter in the key. */
  option(key: string, value: OptionValue): this {
    this.#options.set(requireString(key, 'The key of an option').toLowerCase(), requireOptionText(value, key));
    return this;
  }

  /** Sets several options. */
  options(options: Named<OptionValue>): this {
    for (const [key, value] of requireEntries(options, 'The argument of options()')) this.option(key, value);
    return this;
  }

  /** Writes a folder of files in the chosen format, at `path` or else at the option `path`. */
  async save(path?: string | URL, actionOptions?: ActionOptions): Promise<void> {
    const { path: pathOption, ...options } = Object.fromEntries(this.#options);
    if (path !== undefined && pathOption !== undefined) {
      throw invalidArgument('The path given to save()', 'left out, since the option "path" is set', path);
    }
    const request = { path: requirePath(path ?? pathOption), mode: this.#mode, format: this.#format, options };
    const { engine } = this.#dataset.sparkSession;
    const query = await engine.prepare(this.#dataset.relation, signalOf(actionOptions));
    await (await import('./save-files.js')).saveFiles(engine, query, request);
  }

  /** Writes CSV files. */
  csv(path: string | URL, options?: ActionOptions): Promise<void> {
    return this.format('csv').save(path, options);
  }

  /** Writes JSON files, with a record on each line. */
  json(path: string | URL, options?: ActionOptions): Promise<void> {
    return this.format('json').save(path, options);
  }

  /** Writes Parquet files. */
  parquet(path: string | URL, options?: ActionOptions): Promise<void> {
    return this.format('parquet').save(path, options);
  }

  /** Writes the one string column as lines of text. */
  text(path: string | URL, options?: ActionOptions): Promise<void> {
    return this.format('text').save(path, options);
  }
}
