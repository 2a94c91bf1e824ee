// | ORC | stripes | statistics of the stripes | footer | postscript | the postscript's length: 1 byte |
//
// All but the postscript is compressed, in the way that the postscript names.
import { withLocalWorkspace } from '../../memory/local-workspace.js';
import { FooterCache } from '../columnar/footer-cache.js';
import { fetchBytes, type FileStatus } from '../files.js';
import { loadCodec } from './compressions.js';
import { type FileField, readFileSchema } from './file-schema.js';
import * as ORC from './format.js';
import { Message } from './protobuf.js';
import type { Conventions, StripeLocation } from './split.js';
import { Stream, streamSource } from './stream.js';

export interface Footer {
  readonly file: FileStatus;
  /** Its own size, decompressed. */
  readonly bytes: number;
  readonly conventions: Conventions;
  readonly root: FileField;
  /** Those with rows. */
  readonly stripes: readonly StripeSummary[];
  /** For each column by its id, not parsed yet. */
  readonly statistics: readonly Buffer[];
  /** Counts the faults that writers have mended. */
  readonly writerVersion: number;
}

export interface StripeSummary {
  readonly location: StripeLocation;
  /** As in `Footer`, or none. */
  readonly statistics: readonly Buffer[];
}

/** One read gets most footers whole. */
const FIRST_READ_BYTES = 2 ** 16;
const DRAFT_VERSION = '1.9999';
/** ORC's own writer, Presto's and Trino's. */
const JAVA_WRITERS = [0, 2, 4];

export const footerCache = new FooterCache('ORC', readFooter);

async function readFooter(file: FileStatus): Promise<Footer> {
  let tail = await fetchBytes(file, Math.max(0, file.size - FIRST_READ_BYTES));
  const { postscript, start } = await readPostscript(file, tail);
  const version = postscript.numbers(4).join('.') || '0.11';
  if (!version.startsWith('0.') && version !== DRAFT_VERSION) {
    throw new Error(`it is of version ${version}, and only 0.11 and 0.12 are known`);
  }
  const compression = ORC.COMPRESSIONS.at(postscript.number(2) ?? 0);
  if (!compression) throw new Error(`its compression is unknown (${postscript.number(2)})`);
  const chunkBytes = Math.min(postscript.number(3) || ORC.DEFAULT_CHUNK_BYTES, ORC.MAX_CHUNK_BYTES);

  const [footerBytes, statisticsBytes] = [postscript.number(1) ?? 0, postscript.number(5) ?? 0];
  const dataEnd = start - footerBytes - statisticsBytes;
  if (dataEnd < 0) throw new Error(`its postscript at byte ${start} claims more bytes than the file has`);
  if (start - dataEnd > ORC.MAX_FOOTER_BYTES)
    throw new Error(`its footer passes ${ORC.MAX_FOOTER_BYTES} bytes, the limit`);
  if (dataEnd < file.size - tail.length) tail = await fetchBytes(file, dataEnd);

  const codec = await loadCodec(compression);
  const [stripeStatistics, rawFooter] = withLocalWorkspace(({ arena }) => {
    const read = (target: Uint8Array, position: number): void =>
      target.set(tail.subarray(position - file.size).subarray(0, target.length));
    const source = streamSource(read, codec, chunkBytes, arena);
    return [
      new Stream(source, dataEnd, statisticsBytes).takeAll(),
      new Stream(source, start - footerBytes, footerBytes).takeAll(),
    ];
  });
  const footer = new Message(rawFooter, start - footerBytes);
  if (footer.bytes(10)) throw new Error('it has encrypted columns, which are not supported');
  return {
    file,
    bytes: rawFooter.length + stripeStatistics.length,
    conventions: {
      compression,
      chunkBytes,
      hasHybridCalendar: footer.number(11) !== ORC.PROLEPTIC_CALENDAR,
      hasIntegerDecimals: version === DRAFT_VERSION,
      hasJavaZones: JAVA_WRITERS.includes(footer.number(9) ?? 0),
      isOurs: footer.text(12) === ORC.SOFTWARE,
    },
    root: readFileSchema(footer.messages(4)),
    stripes: readStripes(footer, new Message(stripeStatistics, dataEnd), dataEnd),
    statistics: footer.allBytes(7),
    writerVersion: postscript.number(6) ?? 0,
  };
}

async function readPostscript(file: FileStatus, tail: Buffer): Promise<{ postscript: Message; start: number }> {
  const length = tail.at(-1) ?? 0;
  const start = file.size - 1 - length;
  if (start < ORC.MAGIC.length) throw new Error(`it has only ${file.size} bytes`);
  const bytes = tail.subarray(-1 - length, -1);
  // Hive 0.11 put the magic only at the start.
  if (!bytes.includes(ORC.MAGIC) && (await fetchBytes(file, 0, ORC.MAGIC.length)).toString() !== ORC.MAGIC) {
    throw new Error(`it neither starts nor ends with ${ORC.MAGIC}`);
  }
  const postscript = new Message(bytes, start);
  if (!postscript.number(1) || (postscript.text(ORC.MAGIC_FIELD) ?? ORC.MAGIC) !== ORC.MAGIC) {
    throw new Error(`there is no postscript at byte ${start}`);
  }
  return { postscript, start };
}

function readStripes(footer: Message, metadata: Message, dataEnd: number): StripeSummary[] {
  const listed = footer.messages(3);
  const statistics = metadata.messages(1);
  let previousEnd = 0;
  const stripes = listed.map((stripe, i) => {
    const [offset, indexBytes, dataBytes, footerBytes, rows] = [1, 2, 3, 4, 5].map(
      (field) => stripe.number(field) ?? 0,
    );
    const footerOffset = offset + indexBytes + dataBytes;
    if (offset < previousEnd || footerOffset + footerBytes > dataEnd) {
      throw new Error(`its stripe at byte ${offset} overlaps another or the footer`);
    }
    if (rows > ORC.MAX_STRIPE_ROWS)
      throw new Error(`its stripe at byte ${offset} passes ${ORC.MAX_STRIPE_ROWS} rows, the limit`);
    if (rows > 0 && footerBytes === 0) throw new Error(`its stripe at byte ${offset} has no footer`);
    previousEnd = footerOffset + footerBytes;
    return {
      location: { offset, footerOffset, footerBytes, rows },
      statistics: statistics.length === listed.length ? statistics[i].allBytes(1) : [],
    };
  });
  const rows = stripes.reduce((sum, { location }) => sum + location.rows, 0);
  if (rows !== (footer.number(6) ?? rows))
    throw new Error(`it claims ${footer.number(6)} rows, and its stripes have ${rows}`);
  return stripes.filter(({ location }) => location.rows > 0);
}
