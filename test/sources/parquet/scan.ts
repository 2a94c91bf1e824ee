import { openFiles, scan } from '../columnar/scan.js';

export { mapBatches, planScan, scan, settingsOf } from '../columnar/scan.js';

export const openParquet = (paths, options = {}) => openFiles(options.format ?? 'parquet', paths, options);

export async function readParquet(paths, options = {}) {
  return scan(await openParquet(paths, options), options);
}
