import { programIn } from '../../bench/peers/environments.mjs';

/** The compatibility tests find Spark, DuckDB and pyarrow through this Python. */
export default function installPeers() {
  process.env.FLINTFRAME_PYTHON ??= programIn('peers');
  // These JVMs live too briefly for the optimizing compiler to earn what it costs.
  process.env.JAVA_TOOL_OPTIONS ??= '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC';
}
