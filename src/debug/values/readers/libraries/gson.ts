// Gson's trees, and the map that it reads untyped objects into.
import { primitiveText } from '../../../../java/literals';
import { primitiveBoxedBy } from '../../../../java/primitives';
import { entryOf, inChain } from '../../structures';
import { inPackage, type Family, type View } from '../family';
import { jsonRules, jsonString, type NodeReader } from './json';
import { textIn } from '../rules';
import { held } from '../views';

const PACKAGE = 'com.google.gson';

const primitive: NodeReader = async (it, showing) => {
  const value = it.value('value');
  if (value.tag === 's') return { text: await jsonString(value, showing) };
  const inner = await showing.reader.follow(it, 'value');
  const [className = ''] = await showing.reader.lineageOf(inner.object);
  return { text: primitiveBoxedBy(className) ? primitiveText(inner.primitive('value')) : await showing.part(value) };
};

const nodes = inPackage<NodeReader>(PACKAGE, {
  JsonObject: () => ({ members: 'members' }),
  JsonArray: () => ({ elements: 'elements' }),
  JsonPrimitive: primitive,
  JsonNull: () => ({ text: 'null' }),
});

export const GSON: Family = {
  texts: { ...jsonRules(nodes), [`${PACKAGE}.internal.LazilyParsedNumber`]: textIn('value') },
  views: inPackage<View>(PACKAGE, {
    JsonObject: held('members', 'Map'),
    JsonArray: held('elements', 'List'),
    'internal.LinkedTreeMap': async (it, reader) =>
      inChain(reader, (await reader.follow(it, 'header')).reference('next'), 'next', it.number('size'), entryOf),
  }),
};
