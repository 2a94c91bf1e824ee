import { sparkError, unsupported } from '../errors/spark-error.js';
import type { Table } from '../plan/table.js';
import type { ReadRequest } from '../plan/unresolved.js';
import { warn } from '../scheduler/warnings.js';
import { compressionOption, loadCompression } from './compression/compressions.js';
import type { DataFile, FileFormat, OpenFiles } from './file-format.js';
import { absolutePath, nameOf } from './file-system/paths.js';
import { fileSystemOf, isSameVersion } from './files.js';
import { Options, withTimeZoneOption } from './options.js';
import { asNullable } from './schemas.js';
import type { SourceContext } from './source.js';

export async function openFileTable(format: FileFormat, request: ReadRequest, context: SourceContext): Promise<Table> {
  const options = new Options(request);
  const settings = withTimeZoneOption(context.settings, options);
  const place = request.paths.join(', ');

  const isData = ({ size }: DataFile): boolean => size > 0 || format.readsEmptyFiles === true;

  async function list(missing: 'PATH_NOT_FOUND' | 'FAILED_READ_FILE.FILE_NOT_EXIST'): Promise<DataFile[]> {
    const files: DataFile[] = [];
    for (const root of request.paths.map(absolutePath)) {
      const entry = await fileSystemOf(root).status(root);
      if (!entry) throw sparkError(missing, { path: root });
      const inside = entry.kind === 'folder' ? await fileSystemOf(root).list(root) : undefined;
      for (const { path, size, modified, kind } of inside?.filter(({ path }) => !/^[_.]/.test(nameOf(path))) ?? [
        entry,
      ]) {
        if (kind !== 'file') throw unsupported(`folders inside a table's folder (${path})`);
        const compression = format.isCompressible ? compressionOption(options, path) : undefined;
        if (compression) await loadCompression(compression);
        files.push({ path, size, modified, compression });
      }
    }
    return files.some(isData) ? files.filter(isData) : files;
  }

  async function open(files: DataFile[], schema = request.schema && asNullable(request.schema)): Promise<OpenFiles> {
    const findings = new Set<string>();
    const reportDetected = (finding: string): void => void findings.add(finding);
    const opened = await format.open({ ...context, settings, files, options, schema, place, reportDetected });
    options.refuseUnread();
    if (findings.size > 0) warn('FLINTFRAME_DETECTED', `Detected in ${place}: ${[...findings].join('; ')}.`);
    return opened;
  }

  let files = await list('PATH_NOT_FOUND');
  let opened = await open(files);
  return {
    description: `${request.format} ${place}`,
    schema: opened.schema,
    statistics: () => opened.statistics(),
    async planScan(scan) {
      const now = await list('FAILED_READ_FILE.FILE_NOT_EXIST');
      if (now.length !== files.length || now.some((file, i) => !isSameVersion(file, files[i]))) {
        [files, opened] = [now, await open(now, opened.schema)];
      }
      return opened.planSplits(files.filter(isData), scan);
    },
  };
}
