// An element as a variant: an object of its attributes, children and text, in which a repeated name holds an array.
import { STRING } from '../types/data-type.js';
import { catalogString } from '../types/type-names.js';
import { guessNode } from '../types/variant/guess.js';
import type { VariantNode } from '../types/variant/node.js';
import { fieldName, type XmlOptions } from './options.js';
import { cleanText, textReader } from './scalars.js';
import { isBlank, isElement, type XmlElement } from './tree.js';

export function variantReader(options: XmlOptions): (content: XmlElement | string) => VariantNode {
  const readers = new Map<string, ReturnType<typeof textReader>>();

  function readText(written: string): VariantNode {
    const text = cleanText(written, options);
    if (text === null) return null;
    if (!options.infersTypes) return { type: STRING, value: text };
    return guessNode(text, (type) => {
      const key = catalogString(type);
      if (!readers.has(key)) readers.set(key, textReader(type, options));
      return readers.get(key)!(text);
    });
  }

  function readElement({ attributes, children }: XmlElement): VariantNode {
    const members = new Map<string, VariantNode[]>();
    const add = (name: string, node: VariantNode): unknown =>
      members.get(name)?.push(node) ?? members.set(name, [node]);
    for (const { name, value } of options.excludesAttributes ? [] : attributes)
      add(options.attributePrefix + fieldName(name, options), readText(value));
    for (const child of children) {
      if (isElement(child)) add(fieldName(child.name, options), readElement(child));
      else if (typeof child === 'string' && !isBlank(child)) add(options.valueTag, readText(child));
    }
    if (members.size === 0) return null;
    const object = new Map(Array.from(members, ([name, nodes]) => [name, nodes.length > 1 ? nodes : nodes[0]]));
    return object.size === 1 && object.has(options.valueTag) ? object.get(options.valueTag)! : object;
  }

  return (content) => (typeof content === 'string' ? readText(content) : readElement(content));
}
