import { flag } from '../../config/formats.js';
import type { Settings } from '../../config/settings.js';
import { sparkError, unsupported } from '../../errors/spark-error.js';
import type { ScanRequest, Split, Table, TableStatistics } from '../../plan/table.js';
import type { ReadRequest } from '../../plan/unresolved.js';
import type { StructType } from '../../types/data-type.js';
import { fileStatus, listFiles } from '../files.js';
import { Options } from '../options.js';
import { type DictionarySizes, dictionarySizes } from './dictionary-sizes.js';
import { estimateColumn } from './estimates.js';
import { type Footer, isSameVersion, loadFooters } from './footer.js';
import { TableFile } from './table-file.js';
import { asNullable, inferSchema } from './table-schema.js';

export async function openParquet(request: ReadRequest, { caseSensitive }: Settings): Promise<Table> {
  const options = new Options(request);
  if (options.get('mergeSchema', flag))
    throw unsupported('the parquet option "mergeSchema"; give a schema with all the columns');
  options.refuseUnread();

  const place = request.paths.join(', ');
  const footers = await loadFooters(await listFiles(request.paths));
  if (!request.schema && footers.length === 0)
    throw sparkError('UNABLE_TO_INFER_SCHEMA', { format: 'Parquet', path: place });
  const schema = request.schema ? asNullable(request.schema) : inferSchema(firstByPath(footers));
  const sampled = footers.find(hasRows);
  return new ParquetTable(
    `parquet ${place}`,
    schema,
    footers,
    sampled ? await dictionarySizes(sampled) : [],
    caseSensitive,
  );
}

/** The file whose schema Spark takes. */
function firstByPath(footers: readonly Footer[]): Footer {
  return footers.reduce((first, footer) => (footer.file.path < first.file.path ? footer : first));
}

function hasRows(footer: Footer): boolean {
  return footer.rowGroups.length > 0;
}

class ParquetTable implements Table {
  /** As they were when the table was opened. The statistics stay theirs. */
  readonly #opened: readonly TableFile[];
  #current: readonly TableFile[];
  #statistics: TableStatistics | undefined;

  constructor(
    readonly description: string,
    readonly schema: StructType,
    footers: readonly Footer[],
    private readonly dictionaries: DictionarySizes,
    private readonly caseSensitive: boolean,
  ) {
    this.#opened = this.#current = footers.map((footer) => new TableFile(footer, schema, caseSensitive));
  }

  statistics(): TableStatistics {
    if (!this.#statistics) {
      const files = this.#opened.filter((file) => hasRows(file.footer));
      const rows = files.flatMap((file) => file.footer.rowGroups).reduce((sum, group) => sum + group.rows, 0);
      const columns = this.schema.fields.map(({ dataType }, field) =>
        estimateColumn(field, dataType, files, rows, this.dictionaries),
      );
      this.#statistics = { rows, columns };
    }
    return this.#statistics;
  }

  async planScan(request: ScanRequest): Promise<Split[]> {
    await this.#refresh();
    return this.#current.flatMap((file) => file.splits(request));
  }

  /** A view outlives its files' contents, and the offsets and bounds of an old footer would give wrong rows. */
  async #refresh(): Promise<void> {
    const known = this.#current;
    const statuses = await Promise.all(known.map(({ footer }) => fileStatus(footer.file.path)));
    if (known.every(({ footer }, i) => isSameVersion(footer.file, statuses[i]))) return;
    this.#current = (await loadFooters(statuses)).map(
      (footer) => new TableFile(footer, this.schema, this.caseSensitive),
    );
  }
}
