// The classes of jvm/async, whose static fields are the way to all that it has recorded.
import { classDescriptor } from '../../../java/descriptors';
import { asObject, type Value } from '../../../jdwp/values';
import type { Mirrors } from '../../../vm/mirrors';
import { memberNamed, type TypeMirror } from '../../../vm/types/typeMirror';

export const RECORDER_PACKAGE = 'java.jvmdebug.';

export function recorderDescriptor(simpleName: string): string {
  return classDescriptor(RECORDER_PACKAGE + simpleName);
}

/** Undefined until the JVM has prepared it. */
export async function recorderClass({ types }: Mirrors, simpleName: string): Promise<TypeMirror | undefined> {
  return (await types.named(recorderDescriptor(simpleName)))[0];
}

export async function staticValue({ heap }: Mirrors, type: TypeMirror, name: string): Promise<Value> {
  return heap.field(undefined, memberNamed(await type.fields(), name));
}

export async function staticText(vm: Mirrors, type: TypeMirror, name: string): Promise<string | undefined> {
  const text = asObject(await staticValue(vm, type, name));
  return text && vm.strings.whole(text);
}
