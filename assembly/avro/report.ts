import { REPORT_NODE } from '../../src/avro/avro-layout';

/** Gives the address 0, by which every caller knows to stop. */
export function fail(report: usize, fault: u32, node: usize): usize {
  store<u32>(report, fault);
  store<u32>(report, node, REPORT_NODE);
  return 0;
}
