import { flag, samplingRatio, someText } from '../../config/formats.js';
import type { Settings } from '../../config/settings.js';
import { ALLOWS_FURTHER_RECORDS } from '../../json/json-layout.js';
import { type DecodeOptions, type EncodeOptions, readJsonOptions } from '../../json/options.js';
import type { Options } from '../options.js';
import { type Encoding, encodingFormat } from '../text-encoding/index.js';

/** What is undefined here, the user has left to the files. */
export interface FileOptions extends DecodeOptions, EncodeOptions {
  readonly encoding: Encoding | undefined;
  readonly multiLine: boolean | undefined;
  readonly lineSeparator: string | undefined;
  readonly samplingRatio: number;
  readonly detectsDialect: boolean;
}

export function readFileOptions(options: Options, settings: Settings): FileOptions {
  const json = readJsonOptions(options, settings);
  const encoding = options.get(['encoding', 'charset'], encodingFormat);
  return {
    ...json,
    allowed: json.allowed | (settings.detectFileDialect ? ALLOWS_FURTHER_RECORDS : 0),
    // Spark keeps the text only where it parses the file's bytes, not decoded characters.
    keepsSourceText: encoding === undefined,
    encoding,
    multiLine: options.get('multiLine', flag),
    lineSeparator: options.get('lineSep', someText),
    samplingRatio: options.get('samplingRatio', samplingRatio) ?? 1,
    detectsDialect: settings.detectFileDialect,
  };
}
