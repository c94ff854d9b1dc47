// What tells coroutines from other code. The rest of this folder is loaded only for a program that has them.
import { classDescriptor } from '../../java/descriptors';
import { ifGone } from '../../jdwp/errors';
import type { TypeId } from '../../jdwp/ids';
import type { MethodMirror } from '../../vm/types/methodMirror';
import type { Vm } from '../../vm/vm';
import type { SuspendCode } from './suspendCode';

/** The superclass of each continuation that the compiler makes. Its `resumeWith` runs every resumed coroutine. */
export const BASE_CONTINUATION = 'kotlin.coroutines.jvm.internal.BaseContinuationImpl';
export const CONTINUATION = 'Lkotlin/coroutines/Continuation;';

/** Learns whether the program has coroutines as it runs, so that no stop has to ask. */
export class CoroutineRuntime {
  /** One for each copy of Kotlin's library that has been loaded. */
  readonly baseTypes = new Set<TypeId>();
  readonly listed: Promise<unknown>;

  constructor(vm: Vm) {
    const request = vm.requests.add({
      kind: 'classPrepare',
      modifiers: [{ kind: 'classMatch', pattern: BASE_CONTINUATION }],
      duringCalls: true,
      observe: ({ type }) => void this.baseTypes.add(type),
    });
    const loaded = vm.types.named(classDescriptor(BASE_CONTINUATION));
    const noted = loaded.then((types) => types.forEach(({ id }) => this.baseTypes.add(id)));
    this.listed = Promise.all([request.ready, noted]).catch(ifGone);
  }
}

/** Whether the method is a suspend function, or the body of a suspend lambda. */
export async function isSuspending(method: MethodMirror): Promise<boolean> {
  const info = await method.info();
  if (info?.name === 'invokeSuspend') return info.signature === '(Ljava/lang/Object;)Ljava/lang/Object;';
  return info?.signature.endsWith(`${CONTINUATION})Ljava/lang/Object;`) ?? false;
}

/** Undefined for a method that cannot suspend. */
export async function suspendCodeOf(method: MethodMirror): Promise<SuspendCode | undefined> {
  return (await isSuspending(method)) ? (await import('./suspendCode')).SuspendCode.of(method) : undefined;
}
