import { Entities } from './entities.js';
import { XmlFault } from './fault.js';
import { type Attribute, isBlank, isSpace, type Remark, type XmlElement, type XmlNode } from './tree.js';

export const MAX_DEPTH = 256;
const MAX_ATTRIBUTES = 1000;
/** In one tree. An element of four characters takes some hundred bytes there. */
const MAX_NODES = 2 ** 21;

const [TAB, LINE_FEED, SPACE, BANG, QUOTE, AMPERSAND, APOSTROPHE, SLASH, LESS, EQUALS, GREATER, QUESTION] =
  Buffer.from('\t\n !"&\'/<=>?');
const CDATA = '<![CDATA[';
const NO_ATTRIBUTES: readonly Attribute[] = [];
// eslint-disable-next-line no-control-regex
export const FORBIDDEN_CHARACTER = /[\0-\x08\x0b\x0c\x0e-\x1f]/;
const LINE_END = /\r\n?/g;
const SPACE_IN_ATTRIBUTE = /\r\n|[\t\n\r]/g;
const ENTITY_DECLARATION = /<!ENTITY\s+([^\s%<>]+)\s+(?:"([^"]*)"|'([^']*)'|SYSTEM|PUBLIC)/y;

/** Whatever is beyond ASCII counts as a letter. */
function isNameStart(code: number): boolean {
  return ((code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a) || code === 0x5f || code === 0x3a || code >= 0xc0;
}

function isNamePart(code: number): boolean {
  return isNameStart(code) || (code >= 0x2d && code <= 0x39 && code !== SLASH) || code === 0xb7;
}

export interface StartTag {
  readonly name: string;
  readonly attributes: readonly Attribute[];
  /** Whether it is the whole element, as `<a/>` is. */
  readonly isEmpty: boolean;
}

/** What stands between elements is `other`: a comment, an instruction, a CDATA section or a document type. */
export type Construct = 'text' | 'startTag' | 'endTag' | 'other' | 'end';

/** Reads one construct after another, or throws an `XmlFault`. A reader of files moves `text` along as a window. */
export class Parser {
  readonly entities = new Entities();
  at = 0;
  #nodes = 0;

  constructor(
    public text: string,
    private readonly keepsRemarks = false,
  ) {
    this.entities.allowFor(text.length);
  }

  peek(): Construct {
    const { text, at } = this;
    if (at >= text.length) return 'end';
    if (text.charCodeAt(at) !== LESS) return 'text';
    const next = text.charCodeAt(at + 1);
    return next === SLASH ? 'endTag' : next === BANG || next === QUESTION ? 'other' : 'startTag';
  }

  /** Up to the next markup, as it is written. */
  rawText(): string {
    const start = this.at;
    const end = this.text.indexOf('<', start);
    return this.text.slice(start, (this.at = end < 0 ? this.text.length : end));
  }

  startTag(): StartTag {
    const { text } = this;
    this.at++;
    const name = this.#name();
    let attributes: Attribute[] | undefined;
    for (;;) {
      const isSetOff = this.#skipSpace();
      const code = text.charCodeAt(this.at);
      if (code === GREATER || (code === SLASH && text.charCodeAt(this.at + 1) === GREATER)) {
        this.at += code === GREATER ? 1 : 2;
        return { name, attributes: attributes ?? NO_ATTRIBUTES, isEmpty: code === SLASH };
      }
      if (!isSetOff) throw this.#expected(`the end of the tag <${name}>`);
      const attribute = this.#attribute();
      attributes ??= [];
      for (const earlier of attributes) {
        if (earlier.name === attribute.name) throw this.#fault(`<${name}> has the attribute ${earlier.name} twice`);
      }
      if (attributes.push(attribute) > MAX_ATTRIBUTES) {
        throw this.#fault(`<${name}> has more than ${MAX_ATTRIBUTES} attributes, the limit`);
      }
    }
  }

  /** Gives its name. */
  endTag(): string {
    this.at += 2;
    const name = this.#name();
    this.#skipSpace();
    this.#take(GREATER);
    return name;
  }

  /** The rest of the element whose tag has just been read. */
  element(tag: StartTag): XmlElement {
    this.#nodes = 0;
    return this.#element(tag, 1);
  }

  /** Gives a CDATA section as its text, and nothing for a declaration. */
  other(): Remark | string | undefined {
    const { text, at } = this;
    if (text.startsWith('<!--', at)) return { kind: 'comment', name: '', value: this.#until('-->', at + 4) };
    if (text.startsWith(CDATA, at)) return this.#until(']]>', at + CDATA.length).replace(LINE_END, '\n');
    if (text.startsWith('<!DOCTYPE', at)) return void this.#documentType();
    if (!text.startsWith('<?', at)) throw this.#fault('<! starts neither a comment nor a CDATA section');
    this.at += 2;
    const name = this.#name();
    const value = this.#until('?>', this.at).trimStart();
    return name === 'xml' ? undefined : { kind: 'processing-instruction', name, value };
  }

  #element({ name, attributes, isEmpty }: StartTag, depth: number): XmlElement {
    if (depth > MAX_DEPTH) throw this.#fault(`its elements are nested more than ${MAX_DEPTH} deep, the limit`);
    const children: XmlNode[] = [];
    this.#nodes += attributes.length;
    while (!isEmpty) {
      const next = this.peek();
      if (next === 'end') throw this.#fault(`the text ends inside <${name}>`);
      if (next === 'endTag') {
        this.#close(name);
        break;
      }
      if (++this.#nodes > MAX_NODES) throw this.#fault(`it has more than ${MAX_NODES} nodes, the limit`);
      if (next === 'startTag') children.push(this.#element(this.startTag(), depth + 1));
      else this.#append(children, next === 'text' ? this.#characters(LESS) : this.other());
    }
    return { kind: 'element', name, attributes, children };
  }

  #append(children: XmlNode[], node: Remark | string | undefined): void {
    if (!node) return;
    const last = children.at(-1);
    if (typeof node === 'string' && typeof last === 'string') children[children.length - 1] = last + node;
    else if (typeof node === 'string' || this.keepsRemarks) children.push(node);
  }

  #close(name: string): void {
    const start = this.at;
    const found = this.endTag();
    if (found !== name) throw new XmlFault(`<${name}> is closed by </${found}>`, start);
  }

  #attribute(): Attribute {
    const name = this.#name();
    this.#skipSpace();
    this.#take(EQUALS);
    this.#skipSpace();
    const quote = this.text.charCodeAt(this.at) === APOSTROPHE ? APOSTROPHE : QUOTE;
    this.#take(quote);
    const value = this.#characters(quote);
    this.#take(quote);
    return { name, value };
  }

  /** Up to `stop`: the `<` after some text, or an attribute's quote. */
  #characters(stop: number): string {
    const { text, at: start } = this;
    const isAttribute = stop !== LESS;
    let [end, isPlain] = [start, true];
    for (; end < text.length; end++) {
      const code = text.charCodeAt(end);
      if (code > LESS) continue;
      if (code === stop || code === LESS) break;
      if (code === AMPERSAND || (code < SPACE && (isAttribute || (code !== LINE_FEED && code !== TAB))))
        isPlain = false;
    }
    this.at = end;
    const written = text.slice(start, end);
    if (isPlain) return written;
    if (FORBIDDEN_CHARACTER.test(written)) throw this.#fault('it has a control character that XML does not allow');
    const normal = isAttribute ? written.replace(SPACE_IN_ATTRIBUTE, ' ') : written.replace(LINE_END, '\n');
    return normal.includes('&') ? this.entities.expand(normal, end) : normal;
  }

  /** Notes the entities, and passes over the rest. */
  #documentType(): void {
    const { text } = this;
    for (let open = 0; this.at < text.length;) {
      const character = text[this.at];
      if (character === '"' || character === "'") this.#until(character, this.at + 1);
      else if (text.startsWith('<!--', this.at)) this.#until('-->', this.at + 4);
      else if (text.startsWith('<?', this.at)) this.#until('?>', this.at + 2);
      else {
        if (character === '<') this.#noteEntity();
        this.at++;
        open += Number(character === '<') - Number(character === '>');
        if (open === 0) return;
      }
    }
    throw this.#expected('the end of the document type');
  }

  #noteEntity(): void {
    ENTITY_DECLARATION.lastIndex = this.at;
    const declaration = ENTITY_DECLARATION.exec(this.text);
    if (declaration) this.entities.declare(declaration[1], declaration.at(2) ?? declaration.at(3));
  }

  #until(mark: string, start: number): string {
    const end = this.text.indexOf(mark, start);
    this.at = end < 0 ? this.text.length : end + mark.length;
    if (end < 0) throw this.#expected(mark);
    return this.text.slice(start, end);
  }

  #name(): string {
    const { text, at: start } = this;
    if (!isNameStart(text.charCodeAt(start))) throw this.#expected('a name');
    let end = start + 1;
    while (end < text.length && isNamePart(text.charCodeAt(end))) end++;
    return text.slice(start, (this.at = end));
  }

  #skipSpace(): boolean {
    const start = this.at;
    while (isSpace(this.text.charCodeAt(this.at))) this.at++;
    return this.at > start;
  }

  #take(code: number): void {
    if (this.text.charCodeAt(this.at) !== code) throw this.#expected(String.fromCharCode(code));
    this.at++;
  }

  #expected(what: string): XmlFault {
    const code = this.text.codePointAt(this.at);
    const found = code === undefined ? 'the text ends' : `there is ${JSON.stringify(String.fromCodePoint(code))}`;
    return this.#fault(`${found} where ${what} should be`);
  }

  #fault(reason: string): XmlFault {
    return new XmlFault(reason, this.at);
  }
}

/** What a document has at its top: its one element, and any remarks if they are wanted. */
export function parseDocument(text: string, keepsRemarks = false): (XmlElement | Remark)[] {
  const parser = new Parser(text, keepsRemarks);
  const nodes: (XmlElement | Remark)[] = [];
  let hasElement = false;
  parser.at = Number(text.startsWith('\ufeff'));
  for (let next = parser.peek(); next !== 'end'; next = parser.peek()) {
    const start = parser.at;
    if (next === 'startTag' && !hasElement) {
      nodes.push(parser.element(parser.startTag()));
      hasElement = true;
      continue;
    }
    const node = next === 'other' ? parser.other() : next === 'text' ? parser.rawText() : '<';
    if (typeof node === 'string' && !isBlank(node))
      throw new XmlFault('something stands outside its root element', start);
    if (typeof node === 'object' && keepsRemarks) nodes.push(node);
  }
  if (!hasElement) throw new XmlFault('it has no element', 0);
  return nodes;
}

/** A document's one element. */
export function parseRoot(text: string): XmlElement {
  return parseDocument(text)[0] as XmlElement;
}
