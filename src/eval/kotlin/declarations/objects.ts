import { staticField } from '../conversions';
import { builtinOf, classNameOf } from '../types/builtins';
import { classType, type KType } from '../types/types';
import type { KValue } from '../values';
import type { Library } from './library';

/** An object, or the class's companion. */
export async function objectOf(open: KType, library: Library): Promise<KValue | undefined> {
  if (open.kind !== 'class') return undefined;
  const { name, seenFrom } = open;
  if (builtinOf(open)) {
    const hasCompanion =
      /\/(String|Char|Byte|Short|Int|Long|Float|Double)$/.test(name) && !library.classes.caller.isReadOnly;
    const type = classType(classNameOf(`${name}.Companion`));
    return hasCompanion ? { expr: await staticField(await library.mirrorOf(type), 'INSTANCE'), type } : undefined;
  }
  const [facts, mirror] = await Promise.all([library.factsOf(open), library.mirrorOf(open)]);
  if (facts.isObject) return { expr: await staticField(mirror, 'INSTANCE'), type: open, path: name };
  if (facts.companion) {
    const type = { ...classType(`${name}$${facts.companion}`), seenFrom: seenFrom ?? mirror };
    return { expr: await staticField(mirror, facts.companion), type, path: type.name };
  }
  const outerName = /^(.*)\$([^$]+)$/.exec(name)?.[1];
  const outer = outerName && (await library.classes.loaded(`L${outerName};`, mirror));
  const holder = outer
    ? (await outer.fields()).find((field) => `${outerName}$${field.name}` === name && field.signature === `L${name};`)
    : undefined;
  return holder && { expr: await staticField(holder.owner, holder.name), type: open, path: name };
}
