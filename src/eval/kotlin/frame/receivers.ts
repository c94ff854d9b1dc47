// Each `this` that is in scope at the frame's line: its own, those that it has captured, and the objects around it.
import { classDescriptor } from '../../../java/descriptors';
import { mapInOrder } from '../../../util/async';
import { isLambdaBody, isStatic } from '../../../vm/types/typeMirror';
import { constant, sequence } from '../../tree';
import { classTypeOf, OBJECT_TYPE } from '../../types';
import { objectOf } from '../declarations/objects';
import type { Receiver } from '../check/scope';
import type { Library } from '../declarations/library';
import { builtinOf } from '../types/builtins';
import { show, type KClassType } from '../types/types';
import type { FramePlace } from './place';
import { erasedType, type FrameVariables } from './variables';

/** The classes in whose bodies the code is written, the innermost first. Those of lambdas and functions have no name. */
export async function enclosingClasses(place: FramePlace, library: Library): Promise<KClassType[]> {
  const parts = (await place.className()).split('$');
  const names = parts.flatMap((part, at) =>
    at === 0 || /^\p{Lu}/u.test(part) ? parts.slice(0, at + 1).join('$') : [],
  );
  const mirrors = await mapInOrder(names.reverse(), (name) => library.classes.find(classDescriptor(name)));
  const types = mirrors
    .filter((mirror) => mirror !== undefined)
    .map(async (mirror) => erasedType(await classTypeOf(mirror), library));
  return (await Promise.all(types)) as KClassType[];
}

/** The innermost first. */
export async function receiversOf(place: FramePlace, variables: FrameVariables, library: Library): Promise<Receiver[]> {
  const slots = (await place.slots())
    .filter(({ source }) => source.kind === 'receiver' || source.kind === 'instance')
    .reverse();
  const held = await mapInOrder([...slots.entries()], async ([at, slot]): Promise<Receiver> => {
    const value = await variables.valueOf(undefined, slot);
    const type = slot.source.kind === 'instance' ? { ...value.type, isPlatform: false } : value.type;
    return { labels: slot.label ? [slot.label] : [], value: { ...value, type, assign: undefined, path: `this#${at}` } };
  });
  const enclosing = await enclosingClasses(place, library);
  const isHeld = ({ name }: KClassType): boolean =>
    held.some(({ value: { type } }) => type.kind === 'class' && type.name === name);
  const around = await mapInOrder(enclosing, async (type): Promise<Receiver[]> => {
    const labels = [show({ ...type, args: [] }).replace(/.*\./, '')];
    const owners = (await library.supertypes(type)).filter(
      (each) => !builtinOf(each) && !each.name.startsWith('java/'),
    );
    const objects = (await mapInOrder(owners, (each) => objectOf(each, library))).filter(
      (value) => value !== undefined,
    );
    const isItsOwn = objects.some((value) => value.type.kind === 'class' && value.type.name === type.name);
    const lost = type === enclosing[0] && !isItsOwn && !isHeld(type) && (await mayHaveLost(type, place, library));
    const message = `The code here does not capture this@${labels[0]}. Use it in the code here, or choose a frame that has it.`;
    const missing = { type, expr: sequence([{ kind: 'raise', message }], { ...constant(null), type: OBJECT_TYPE }) };
    const statics = objects.map((value) => ({ labels: [show(value.type).replace(/.*\./, '')], value }));
    return [...(lost ? [{ labels, value: missing }] : []), ...statics];
  });
  return [...held, ...around.flat()];
}

/** Whether the class only holds a file's top-level declarations. */
export async function isFile(type: KClassType, library: Library): Promise<boolean> {
  const mirror = await library.mirrorOf(type);
  return !mirror.isInterface && !(await mirror.methods()).some(({ name }) => name === '<init>');
}

/** A lambda or an object expression has the object of its class only if it uses it. A property of that must not be taken for something else. */
async function mayHaveLost(type: KClassType, { frame }: FramePlace, library: Library): Promise<boolean> {
  const info = await frame.method.info();
  const mayHaveIt = info !== undefined && (!isStatic(info) || isLambdaBody(info) || info.name.includes('$'));
  return mayHaveIt && !(await isFile(type, library));
}
