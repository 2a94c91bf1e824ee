import { programIn } from '../../bench/peers/environments.mjs';

/** The compatibility tests find Spark, DuckDB and pyarrow through this Python. */
export default function installPeers() {
  process.env.FLINTFRAME_PYTHON ??= programIn('peers');
}
