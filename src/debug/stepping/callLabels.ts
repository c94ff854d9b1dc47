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
import { CONTINUATION } from '../coroutines/runtime';
import { SITE_CLASS } from '../probes/site';

/** How jvm/edits names an `invokedynamic` that stands for a call. */
const LINK = /^(?:(virtual|special)|static):(.*)$/;
const KOTLIN_SUPPORT = /^kotlin\.(jvm\.internal\.Intrinsics$|coroutines\.(jvm\.internal|intrinsics)\.)/;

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
  if (!isMadeForEdit(className)) return isCompilersCall(callee) ? undefined : labelOf(className, name, descriptor);
  const companion = await types.visible(classDescriptor(className), await caller.owner.loader());
  const moved = companion?.host && (await companion.methodIfAny(name, descriptor));
  const info = moved && (await codeOf(moved).info());
  return info && labelOf(hostNameOf(className), info.name, info.signature);
}

/** Whether the compiler or a probe has added the call. */
export function isCompilersCall({ className, name }: MemberReference): boolean {
  return isBoxingCall(className, name) || className.includes(SITE_CLASS) || KOTLIN_SUPPORT.test(className);
}

/** Kotlin adds a mask and a marker to a call that leaves out arguments, and the continuation to one that may suspend. */
function labelOf(className: string, compiledName: string, descriptor: string): string {
  const owner = withoutPackage(className);
  const name = compiledName.replace(/\$default$/, '');
  const listed = parameterList(descriptor);
  const written = name === compiledName ? listed : listed.replace(/(^|, )int, Object$/, '');
  const parameters = descriptor.includes(CONTINUATION) ? written.replace(/(^|, )Continuation$/, '') : written;
  return `${name === '<init>' ? `new ${owner}` : `${owner}.${name}`}(${parameters})`;
}
