// Turns a pattern's tree into a program for the kernel.
import { type CharacterSet, holds, intersection, rangesIn } from './character-sets.js';
import * as layout from './regex-layout.js';
import { invalidPattern, type Regex, type RegexNode, UNBOUNDED } from './syntax.js';
import { firstCharacters, isAnchored, lengthsOf, needleOf, onlyCharacter } from './traits.js';

export interface RegexProgram {
  readonly source: string;
  readonly bytes: Uint8Array;
  /** Places in the program. */
  readonly firstBytes: number | undefined;
  readonly needle: { readonly place: number; readonly length: number; readonly isPrefix: boolean };
  readonly isAnchored: boolean;
  /** The spans that are reported for a match, and those that are kept during it. */
  readonly wantedSpans: number;
  readonly keptSpans: number;
  readonly registers: number;
  /** How many loops note their visits. */
  readonly loops: number;
}

type Instruction = [operation: number, a: number, b: number, c: number];
type NodeOf<Kind> = RegexNode & { kind: Kind };

/** A counted group is written out, so this also limits its count. */
const MAX_INSTRUCTIONS = 200_000;

const READS_DATA = [layout.OP_BYTES, layout.OP_RUN, layout.OP_POSSESSIVE_RUN, layout.OP_BOUNDARY];

function byteFlags(test: (byte: number) => boolean): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => Number(test(byte)));
}

class Compiler {
  readonly #instructions: Instruction[] = [];
  readonly #data: Uint8Array[] = [];
  readonly #sets = new Map<string, number>();
  /** The group of each span. */
  readonly #groups: readonly number[];
  #dataBytes = 0;
  #nodes = 0;
  #registers: number;
  #loops = 0;
  /** Inside a loop or a look-around, what follows depends on more than the position. */
  #enclosures = 0;

  constructor(
    private readonly regex: Regex,
    private readonly wanted: readonly number[],
  ) {
    this.#groups = [...new Set([0, ...wanted, ...regex.referenced])];
    this.#registers = 2 * this.#groups.length;
  }

  compile(): RegexProgram {
    const { root, source } = this.regex;
    this.#node(root);
    this.#add(layout.OP_MATCH);
    const codeBytes = this.#here;
    for (const instruction of this.#instructions) if (READS_DATA.includes(instruction[0])) instruction[1] += codeBytes;
    const first = lengthsOf(root)[0] > 0 ? firstCharacters(root) : undefined;
    const flags = first && byteFlags((byte) => (byte < 0x80 ? holds(first, byte) : (first.at(-1) ?? 0) > 0x80));
    const { text, isPrefix } = needleOf(root);
    return {
      source,
      firstBytes: flags && codeBytes + this.#store(flags),
      needle: { place: codeBytes + this.#store(Buffer.from(text)), length: Buffer.byteLength(text), isPrefix },
      bytes: Buffer.concat([new Uint8Array(Int32Array.from(this.#instructions.flat()).buffer), ...this.#data]),
      isAnchored: isAnchored(root),
      wantedSpans: new Set([0, ...this.wanted]).size,
      keptSpans: this.#groups.length,
      registers: this.#registers,
      loops: this.#loops,
    };
  }

  get #here(): number {
    return this.#instructions.length * layout.INSTRUCTION_BYTES;
  }

  #add(operation: number, a = 0, b = 0, c = 0): Instruction {
    const instruction: Instruction = [operation, a, b, c];
    this.#instructions.push(instruction);
    return instruction;
  }

  /** Its first way is the next instruction. The caller fills in the second. */
  #fork(): Instruction {
    return this.#add(layout.OP_FORK, this.#here + layout.INSTRUCTION_BYTES);
  }

  #store(bytes: Uint8Array): number {
    this.#data.push(bytes);
    return (this.#dataBytes += bytes.length) - bytes.length;
  }

  #set(set: CharacterSet): number {
    const key = set.join();
    let place = this.#sets.get(key);
    if (place === undefined) {
      const ranges = rangesIn(set).flatMap(([first, end]) => (end > 0x80 ? [first, end - 1] : []));
      this.#sets.set(key, (place = this.#store(byteFlags((byte) => byte < 0x80 && holds(set, byte)))));
      this.#store(new Uint8Array(Uint32Array.from([ranges.length / 2, ...ranges]).buffer));
    }
    return place;
  }

  #newRegisters(count: number): number {
    return (this.#registers += count) - count;
  }

  #enclosed(node: RegexNode): void {
    this.#enclosures++;
    this.#node(node);
    this.#enclosures--;
  }

  /** `next` is what must match right after the node, where that is known. */
  #node(node: RegexNode, next?: RegexNode): unknown {
    if (++this.#nodes > MAX_INSTRUCTIONS)
      throw invalidPattern(this.regex.source, `with its counts written out it has more than ${MAX_INSTRUCTIONS} parts`);
    switch (node.kind) {
      case 'set':
        return this.#sequence([node]);
      case 'sequence':
        return this.#sequence(node.parts, next);
      case 'choice':
        return this.#choice(node.parts);
      case 'repeat':
        return this.#repeat(node, next);
      case 'group':
        return this.#group(node, next);
      case 'atomic':
        return this.#atomic(node.body);
      case 'look':
        return this.#look(node);
      case 'anchor':
        return this.#add(layout.OP_ANCHOR, node.anchor, Number(node.feedOnly));
      case 'boundary':
        return this.#add(layout.OP_BOUNDARY, this.#set(node.set), Number(node.negated));
      case 'reference':
        return this.#add(layout.OP_REPEAT_GROUP, 2 * this.#groups.indexOf(node.index), Number(node.ignoresCase));
    }
  }

  #sequence(parts: readonly RegexNode[], next?: RegexNode): void {
    const characters = parts.map(onlyCharacter);
    for (let i = 0; i < parts.length;) {
      const part = parts[i];
      if (characters[i] !== undefined) {
        const start = i;
        while (characters[i] !== undefined) i++;
        const bytes = Buffer.from(characters.slice(start, i).join(''));
        this.#add(layout.OP_BYTES, this.#store(bytes), bytes.length);
        continue;
      }
      i++;
      if (part.kind === 'set') this.#add(layout.OP_POSSESSIVE_RUN, this.#set(part.set), 1, 1);
      else this.#node(part, parts[i] ?? next);
    }
  }

  #choice(parts: readonly RegexNode[]): void {
    const jumps = parts.slice(0, -1).map((part) => {
      const fork = this.#fork();
      this.#node(part);
      const jump = this.#add(layout.OP_JUMP);
      fork[2] = this.#here;
      return jump;
    });
    this.#node(parts[parts.length - 1]);
    for (const jump of jumps) jump[1] = this.#here;
  }

  #repeat({ body, least, most, lazy }: NodeOf<'repeat'>, next?: RegexNode): void {
    if (body.kind === 'set' && (!lazy || least === most)) {
      // Giving a character back is of no use where what follows cannot start with it.
      const isFinal = next && lengthsOf(next)[0] > 0 && intersection([body.set, firstCharacters(next)]).length === 0;
      this.#add(isFinal || least === most ? layout.OP_POSSESSIVE_RUN : layout.OP_RUN, this.#set(body.set), least, most);
      return;
    }
    for (let i = 0; i < least; i++) this.#enclosed(body);
    const isLoop = most === UNBOUNDED;
    const head = this.#here;
    if (isLoop && this.#enclosures === 0 && this.regex.referenced.length === 0)
      this.#add(layout.OP_VISIT, this.#loops++);
    const entry = lengthsOf(body)[0] === 0 ? this.#newRegisters(1) : undefined;
    const exits: Instruction[] = [];
    for (let i = 0; i < (isLoop ? 1 : most - least); i++) {
      exits.push(this.#fork());
      if (entry !== undefined) this.#add(layout.OP_SAVE, entry);
      this.#enclosed(body);
      // A round that matched nothing is the last.
      if (entry !== undefined) exits.push(this.#add(layout.OP_JUMP_IF_AT, 0, entry));
    }
    if (isLoop) this.#add(layout.OP_JUMP, head);
    for (const exit of exits) {
      if (exit[0] === layout.OP_FORK) exit[2] = lazy ? exit[1] : this.#here;
      if (exit[0] !== layout.OP_FORK || lazy) exit[1] = this.#here;
    }
  }

  #group({ body, index }: NodeOf<'group'>, next?: RegexNode): unknown {
    const span = 2 * this.#groups.indexOf(index);
    if (span < 0) return this.#node(body, next);
    // Until the group ends, a reference to it sees its last match whole.
    const start = this.regex.referenced.includes(index) ? this.#newRegisters(1) : span;
    this.#add(layout.OP_SAVE, start);
    this.#node(body, next);
    if (start !== span) this.#add(layout.OP_COPY, span, start);
    return this.#add(layout.OP_SAVE, span + 1);
  }

  #atomic(body: RegexNode): unknown {
    if (body.kind === 'repeat' && body.body.kind === 'set' && !body.lazy)
      return this.#add(layout.OP_POSSESSIVE_RUN, this.#set(body.body.set), body.least, body.most);
    const [, mark] = this.#add(layout.OP_MARK, this.#newRegisters(2));
    this.#enclosed(body);
    return this.#add(layout.OP_CUT, mark);
  }

  #look({ body, behind, negated }: NodeOf<'look'>): void {
    const [, mark] = this.#add(layout.OP_MARK, this.#newRegisters(2));
    const otherwise = negated ? this.#fork() : undefined;
    if (behind) this.#add(layout.OP_BEHIND, 0, ...lengthsOf(body));
    this.#enclosed(body);
    if (behind) {
      this.#add(layout.OP_JUMP_IF_AT, this.#here + 2 * layout.INSTRUCTION_BYTES, mark);
      this.#add(layout.OP_FAIL);
    }
    this.#add(layout.OP_CUT, mark, 1);
    if (!otherwise) return;
    this.#add(layout.OP_FAIL);
    otherwise[2] = this.#here;
  }
}

/** A match will report its own span, and then that of each different group in `wanted`. */
export function compileRegex(regex: Regex, wanted: readonly number[] = []): RegexProgram {
  return new Compiler(regex, wanted).compile();
}
