// The trees of Jackson 2 and 3.
import { primitiveText } from '../../../../java/literals';
import { unitsIn, wholeArray } from '../jdk/bytes';
import { forEach, inPackage, type Family } from '../family';
import { jsonRules, jsonString, type NodeReader } from './json';
import { held } from '../views';

const PACKAGES = ['com.fasterxml.jackson.databind.node', 'tools.jackson.databind.node'];

const primitive: NodeReader = (it) => {
  const text = primitiveText(it.primitive('_value'));
  return { text: /NaN|Infinity/.test(text) ? `"${text}"` : text };
};

const nodes = inPackage<NodeReader>(PACKAGES, {
  ObjectNode: () => ({ members: '_children' }),
  ArrayNode: () => ({ elements: '_children' }),
  ...forEach<NodeReader>(['TextNode', 'StringNode'], async (it, showing) => ({
    text: await jsonString(it.value('_value'), showing),
  })),
  ...forEach(['BooleanNode', 'ShortNode', 'IntNode', 'LongNode', 'FloatNode', 'DoubleNode'], primitive),
  ...forEach<NodeReader>(['BigIntegerNode', 'DecimalNode'], async (it, showing) => ({
    text: await showing.part(it.value('_value')),
  })),
  NullNode: () => ({ text: 'null' }),
  async BinaryNode(it, { reader, limit }) {
    const range = await wholeArray(reader, it.reference('_data'));
    // Base64 writes three bytes at a time, as four characters.
    const bytes = await unitsIn(reader, range, 3 * Math.floor(limit / 4), 'B');
    return { text: `"${Buffer.from(bytes).toString('base64')}"${range.length > bytes.length ? '…' : ''}` };
  },
});

export const JACKSON: Family = {
  texts: jsonRules(nodes),
  views: inPackage(PACKAGES, { ObjectNode: held('_children', 'Map'), ArrayNode: held('_children', 'List') }),
};
