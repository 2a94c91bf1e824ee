// Java's names for classes of characters, each as JavaScript writes it between brackets.
import { unsupported } from '../errors/spark-error.js';
import { type CharacterSet, classOf, rangeOf } from './character-sets.js';

const CASED = String.raw`\p{Lowercase}\p{Uppercase}\p{Lt}`;
const GRAPHIC = String.raw`\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}\p{Co}`;
const IGNORABLE = String.raw`\0-\x08\x0e-\x1b\x7f-\x9f\p{Cf}`;

/** In ASCII, and under the flag `U`. */
const POSIX = new Map([
  ['Lower', ['a-z', '\\p{Lowercase}']],
  ['Upper', ['A-Z', '\\p{Uppercase}']],
  ['ASCII', ['\\0-\\x7f', '\\0-\\x7f']],
  ['Alpha', ['a-zA-Z', '\\p{Alphabetic}']],
  ['Digit', ['0-9', '\\p{Nd}']],
  ['Alnum', ['a-zA-Z0-9', '\\p{Alphabetic}\\p{Nd}']],
  ['Punct', ['!-/:-@[-`{-~', '\\p{P}']],
  ['Graph', ['!-~', GRAPHIC]],
  ['Print', [' -~', `${GRAPHIC}\\p{Zs}`]],
  ['Blank', [' \\t', '\\t\\p{Zs}']],
  ['Cntrl', ['\\0-\\x1f\\x7f', '\\p{Cc}']],
  ['XDigit', ['0-9a-fA-F', '\\p{Nd}\\p{Hex_Digit}']],
  ['Space', [' \\t-\\r', '\\p{White_Space}']],
]);

const UNICODE_WORD = String.raw`\p{Alphabetic}\p{M}\p{Nd}\p{Pc}\p{Join_Control}`;

/** After `Is`, in any letter case. */
const BINARY = new Map([
  ...[...POSIX].map(([name, [, source]]) => [name.toLowerCase(), source] as const),
  ...'Alphabetic Ideographic Letter Lowercase Uppercase Punctuation Control White_Space Join_Control Assigned Noncharacter_Code_Point'
    .split(' ')
    .map((name) => [name.toLowerCase().replaceAll('_', ''), `\\p{${name}}`] as const),
  ['titlecase', '\\p{Lt}'],
  ['hexdigit', '\\p{Nd}\\p{Hex_Digit}'],
  ['word', UNICODE_WORD],
]);

const JAVA = new Map([
  ['javaLowerCase', '\\p{Lowercase}'],
  ['javaUpperCase', '\\p{Uppercase}'],
  ['javaTitleCase', '\\p{Lt}'],
  ['javaAlphabetic', '\\p{Alphabetic}'],
  ['javaIdeographic', '\\p{Ideographic}'],
  ['javaDigit', '\\p{Nd}'],
  ['javaDefined', '\\p{Assigned}'],
  ['javaLetter', '\\p{L}'],
  ['javaLetterOrDigit', '\\p{L}\\p{Nd}'],
  ['javaSpaceChar', '\\p{Z}'],
  ['javaWhitespace', String.raw`\t-\r\x1c- \u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000`],
  ['javaISOControl', '\\p{Cc}'],
  ['javaMirrored', '\\p{Bidi_Mirrored}'],
  ['javaIdentifierIgnorable', IGNORABLE],
  ['javaJavaIdentifierStart', String.raw`\p{L}\p{Nl}\p{Sc}\p{Pc}`],
  ['javaJavaIdentifierPart', String.raw`\p{L}\p{Nl}\p{Sc}\p{Pc}\p{Nd}\p{Mc}\p{Mn}${IGNORABLE}`],
  ['javaUnicodeIdentifierStart', '\\p{ID_Start}'],
  ['javaUnicodeIdentifierPart', `\\p{ID_Continue}${IGNORABLE}`],
  ['LC', '\\p{LC}'],
  ['LD', '\\p{L}\\p{Nd}'],
  ['L1', '\\0-\\u00ff'],
  ['all', '\\p{Any}'],
]);

/** JavaScript has no table of blocks, so these are the ones in common use, in hexadecimal. */
const BLOCKS = `basiclatin:0:7f latin1supplement:80:ff latinextendeda:100:17f latinextendedb:180:24f ipaextensions:250:2af
  spacingmodifierletters:2b0:2ff combiningdiacriticalmarks:300:36f greek:370:3ff greekandcoptic:370:3ff cyrillic:400:4ff
  armenian:530:58f hebrew:590:5ff arabic:600:6ff devanagari:900:97f bengali:980:9ff tamil:b80:bff thai:e00:e7f
  georgian:10a0:10ff hanguljamo:1100:11ff latinextendedadditional:1e00:1eff greekextended:1f00:1fff
  generalpunctuation:2000:206f currencysymbols:20a0:20cf arrows:2190:21ff mathematicaloperators:2200:22ff
  miscellaneoussymbols:2600:26ff dingbats:2700:27bf cjksymbolsandpunctuation:3000:303f hiragana:3040:309f
  katakana:30a0:30ff cjkunifiedideographsextensiona:3400:4dbf cjkunifiedideographs:4e00:9fff hangulsyllables:ac00:d7af
  privateusearea:e000:f8ff halfwidthandfullwidthforms:ff00:ffef specials:fff0:ffff
  miscellaneoussymbolsandpictographs:1f300:1f5ff emoticons:1f600:1f64f`;

const looseName = (name: string): string => name.toLowerCase().replace(/[-_ ]/g, '');

function blockNamed(name: string): CharacterSet {
  const blocks = BLOCKS.split(/\s+/).map((block) => block.split(':'));
  const block = blocks.find(([known]) => known === looseName(name));
  if (!block) throw unsupported(`the block ${name} in a regular expression; write its range of characters`);
  return rangeOf(parseInt(block[1], 16), parseInt(block[2], 16));
}

function scriptNamed(name: string): string | undefined {
  const spelled = name.toLowerCase().replace(/(?:^|_)./g, (initial) => initial.toUpperCase());
  return /^\w+$/.test(name) ? `\\p{Script=${spelled}}` : undefined;
}

function categoryNamed(name: string): string | undefined {
  return JAVA.get(name) ?? (/^[LMNPSZC][a-z]?$/.test(name) ? `\\p{${name}}` : undefined);
}

function sourceOf(name: string, unicode: boolean): string | undefined {
  const [, key, value] = /^(\w+)=(.*)$/.exec(name) ?? [];
  if (/^(sc|script)$/i.test(key)) return scriptNamed(value);
  if (/^(gc|general_category)$/i.test(key)) return categoryNamed(value);
  if (!name.startsWith('Is')) return POSIX.get(name)?.[Number(unicode)] ?? categoryNamed(name);
  const rest = name.slice(2);
  return BINARY.get(looseName(rest)) ?? categoryNamed(rest) ?? scriptNamed(rest);
}

function withOtherCases(source: string): string {
  if (/^(a-z|A-Z)$/.test(source)) return 'a-zA-Z';
  return /^\\p\{(L[ult]|(Low|Upp)ercase)\}$/.test(source) ? CASED : source;
}

/** What `\p{name}` stands for. Undefined for a name that Java does not have. */
export function propertyNamed(name: string, unicode: boolean, ignoresCase: boolean): CharacterSet | undefined {
  const block = /^(?:In|blk=|block=)(.*)/.exec(name)?.[1];
  if (block !== undefined) return blockNamed(block);
  const source = sourceOf(name, unicode);
  try {
    return source === undefined ? undefined : classOf(ignoresCase ? withOtherCases(source) : source);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** What `\d` and its like stand for, by their letter in lower case. */
export function shorthandClass(letter: string, unicode: boolean): CharacterSet | undefined {
  switch (letter) {
    case 'd':
      return propertyNamed('Digit', unicode, false);
    case 's':
      return propertyNamed('Space', unicode, false);
    case 'w':
      return classOf(unicode ? UNICODE_WORD : '\\w');
    case 'h':
      return classOf(String.raw`\t\u180e\p{Zs}`);
    case 'v':
      return [0x0a, 0x0e, 0x85, 0x86, 0x2028, 0x202a];
    default:
      return undefined;
  }
}

/** For `\b`. Java 17 counts all letters and digits here, though `\w` does not. */
export function wordCharacters(unicode: boolean): CharacterSet {
  return classOf(unicode ? UNICODE_WORD : String.raw`\p{L}\p{Nd}\p{Mn}_`);
}
