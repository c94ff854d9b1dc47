import type { MemberReference } from '../../java/classfile/constantPool';
import {
  classDescriptor,
  parameterList,
  parseMethodDescriptor,
  typeName,
  withoutPackage,
} from '../../java/descriptors';
import { isBoxingCall } from '../../java/primitives';
import { hostNameOf, isMadeForEdit } from '../../vm/types/madeClasses';
import { codeOf, type MethodMirror } from '../../vm/types/methodMirror';
import type { Types } from '../../vm/types/types';
import { SITE_CLASS } from '../probes/site';

/** How jvm/edits names an `invokedynamic` that stands for a call. */
const LINK = /^(?:(virtual|special)|static):(.*)$/;

/** A call in `caller` as its source has it. Undefined for one that the source does not have. */
export async function callLabel(
  types: Types,
  caller: MethodMirror,
  callee: MemberReference,
): Promise<string | undefined> {
  const { className, name, descriptor } = callee;
  if (!className) {
    const [, withReceiver, linked] = LINK.exec(name) ?? [];
    const { parameters } = parseMethodDescriptor(descriptor);
    if (!withReceiver) return linked && `${linked}(${parameterList(descriptor)})`;
    return linked && labelOf(typeName(parameters[0] ?? ''), linked, `(${parameters.slice(1).join('')})V`);
  }
  if (!isMadeForEdit(className))
    return isBoxingCall(className, name) || className.includes(SITE_CLASS)
      ? undefined
      : labelOf(className, name, descriptor);
  const companion = await types.visible(classDescriptor(className), await caller.owner.loader());
  const moved = companion?.host && (await companion.methodIfAny(name, descriptor));
  const info = moved && (await codeOf(moved).info());
  return info && labelOf(hostNameOf(className), info.name, info.signature);
}

function labelOf(className: string, name: string, descriptor: string): string {
  const owner = withoutPackage(className);
  return `${name === '<init>' ? `new ${owner}` : `${owner}.${name}`}(${parameterList(descriptor)})`;
}
