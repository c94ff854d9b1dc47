import { Access } from '../../../java/descriptors';
import { isStatic, isSynthetic, type TypeMirror } from '../../../vm/types/typeMirror';

const LAMBDA_BASE = /^kotlin\.(jvm\.internal\.Lambda|coroutines\.jvm\.internal\.(Restricted)?SuspendLambda)$/;

/** Whether the compiler made the class for a lambda, so that the source has no object for it. */
export async function isLambdaClass(type: TypeMirror): Promise<boolean> {
  const lineage = await type.lineageNames();
  if (lineage.some((name) => LAMBDA_BASE.test(name))) return true;
  if (lineage.length !== 2 || !/\$\d+$/.test(lineage[0] ?? '')) return false;
  // A lambda for an interface has one method, which is final. What an object expression overrides is not.
  const [interfaces, methods] = await Promise.all([type.interfaces(), type.methods()]);
  const [only, ...others] = methods.filter((each) => each.name !== '<init>' && !isStatic(each) && !isSynthetic(each));
  return interfaces.length > 0 && others.length === 0 && ((only?.modifiers ?? 0) & Access.final) !== 0;
}
