import { flag, type Format, samplingRatio } from '../../config/formats.js';
import type { ParseMode } from '../../config/parse-mode.js';
import type { Settings } from '../../config/settings.js';
import { sparkError, unsupported } from '../../errors/spark-error.js';
import type { StructType } from '../../types/data-type.js';
import { orFault, XmlFault } from '../../xml/fault.js';
import { readXmlOptions, type XmlOptions } from '../../xml/options.js';
import { parseRoot } from '../../xml/parser.js';
import type { Options } from '../options.js';
import { readParseOptions } from '../parse-modes.js';
import { type Encoding, encodingFormat } from '../text-encoding/index.js';

export interface FileOptions extends XmlOptions {
  readonly mode: ParseMode;
  /** Undefined where the user has left it to the files. */
  readonly encoding: Encoding | undefined;
  readonly samplingRatio: number;
  readonly detectsDialect: boolean;
  /** What stands in the root's start tag. */
  readonly rootTag: string;
  readonly declaration: string | undefined;
}

const startTag: Format<string> = {
  expected: "an element's name and any attributes, without angle brackets",
  parse: (text) =>
    orFault(() => parseRoot(`<${text}/>`)) instanceof XmlFault || text.includes('<') ? undefined : text,
};

const declaration: Format<string> = {
  expected: 'what stands between <?xml and ?>',
  parse: (text) => (/[<>]/.test(text) ? undefined : text),
};

export function readFileOptions(options: Options, settings: Settings, schema?: StructType): FileOptions {
  if (!options.has('rowTag')) throw sparkError('XML_ROW_TAG_MISSING', {});
  if (options.get('multiLine', flag) === false) {
    throw unsupported('XML with "multiLine" set to false; a row on each line is read without that option');
  }
  return {
    ...readXmlOptions(options, settings),
    ...readParseOptions(options, settings, schema),
    keepsCodes: settings.detectFileDialect,
    encoding: options.get(['encoding', 'charset'], encodingFormat),
    samplingRatio: options.get('samplingRatio', samplingRatio) ?? 1,
    detectsDialect: settings.detectFileDialect,
    rootTag: options.get('rootTag', startTag) ?? 'ROWS',
    declaration: options.get('declaration', declaration),
  };
}
