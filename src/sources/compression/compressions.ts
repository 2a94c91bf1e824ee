// Compression of whole files, as streams in bounded memory.
import type { Format } from '../../config/formats.js';
import type { DataFile } from '../file-format.js';
import { type InputFile, openFile, type Output } from '../files.js';
import type { Options } from '../options.js';
import { decodedInput } from './decoded-input.js';

export interface Compressor extends Output {
  finish(): void;
}

export interface Compression {
  /** The contents, piece by piece. A piece is valid until the next is asked for. */
  decompress(input: InputFile): Iterable<Uint8Array>;
  compress(output: Output): Compressor;
}

/** The first extension is the one that is written. */
const COMPRESSIONS = {
  gzip: { extensions: ['.gz', '.gzip'], load: async () => (await import('./zlib.js')).gzip },
  deflate: { extensions: ['.deflate'], load: async () => (await import('./zlib.js')).deflate },
  bzip2: { extensions: ['.bz2'], load: async () => (await import('./bzip2/index.js')).bzip2 },
  snappy: { extensions: ['.snappy'], load: async () => (await import('./hadoop-blocks.js')).framedSnappy },
  lz4: { extensions: ['.lz4'], load: async () => (await import('./hadoop-blocks.js')).framedLz4 },
  zstd: { extensions: ['.zst', '.zstd'], load: async () => (await import('./zstd.js')).loadZstdFiles() },
} satisfies Record<string, { extensions: string[]; load(): Promise<Compression> }>;

export type CompressionName = keyof typeof COMPRESSIONS;

const NAMES = Object.keys(COMPRESSIONS) as CompressionName[];
const loaded = new Map<CompressionName, Compression>();

/** Spark also takes the name of Hadoop's class. */
export const compressionName: Format<CompressionName | 'none'> = {
  expected: `one of none, ${NAMES.join(', ')}`,
  parse(text) {
    const word = text.toLowerCase().replace(/^org\.apache\.hadoop\.io\.compress\.(\w+)codec$/, '$1');
    if (word === 'none' || word === 'uncompressed') return 'none';
    return NAMES.find((name) => name === word.replace('default', 'deflate').replace('zstandard', 'zstd'));
  },
};

/** What the option `compression` says, or else the extension of `path`. */
export function compressionOption(options: Options, path = ''): CompressionName | undefined {
  const name = options.get(['compression', 'codec'], compressionName) ?? compressionOfPath(path);
  return name === 'none' ? undefined : name;
}

export function compressionOfPath(path: string): CompressionName | undefined {
  const extension = path.slice(path.lastIndexOf('.')).toLowerCase();
  return NAMES.find((name) => COMPRESSIONS[name].extensions.includes(extension));
}

export function extensionOf(name: CompressionName | undefined): string {
  return name ? COMPRESSIONS[name].extensions[0] : '';
}

export async function loadCompression(name: CompressionName): Promise<Compression> {
  if (!loaded.has(name)) loaded.set(name, await COMPRESSIONS[name].load());
  return loaded.get(name)!;
}

/** For code that cannot wait, after `loadCompression`. */
export function loadedCompression(name: CompressionName | undefined): Compression | undefined {
  return name && loaded.get(name)!;
}

/** A file's contents. Its compression must have been loaded, which it has before a format is handed the file. */
export function openContents(file: DataFile): InputFile {
  const input = openFile(file);
  const compression = loadedCompression(file.compression);
  return compression ? decodedInput(input, () => compression.decompress(input)) : input;
}
