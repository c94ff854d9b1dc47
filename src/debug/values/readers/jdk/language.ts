// What the languages themselves make: boxes, enum constants, classes, threads and shared variables.
import { escapeUnprintable, primitiveLiteral } from '../../../../java/literals';
import { PRIMITIVES } from '../../../../java/primitives';
import { forEach, type Family, type Rule } from '../family';
import { textIn } from '../rules';

const BOXES = Object.values(PRIMITIVES).map(({ box }) => box);
const KOTLIN_REFS = ['Object', 'Boolean', 'Byte', 'Char', 'Short', 'Int', 'Long', 'Float', 'Double'].map(
  (type) => `kotlin.jvm.internal.Ref$${type}Ref`,
);

export const LANGUAGE: Family = {
  summaries: {
    ...forEach<Rule>(BOXES, (it, { hex }) => primitiveLiteral(it.primitive('value'), hex)),
    // Groovy and Kotlin keep a variable that a closure shares in one of these.
    'groovy.lang.Reference': (it, showing) => showing.nested(it.value('value')),
    ...forEach<Rule>(KOTLIN_REFS, (it, showing) => showing.nested(it.value('element'))),
    'java.lang.Enum': textIn('name'),
    'java.lang.Class': async (it, { reader }) =>
      `class ${escapeUnprintable(await (await reader.vm.types.reflectedBy(it.object)).name())}`,
    'java.lang.Thread': async (it, showing) => `${showing.className} ${await showing.nested(it.value('name'))}`,
  },
};
