// Calls of jvm/agent. The jar crosses the link, so the JVM may be anywhere.
import { readFile } from 'node:fs/promises';
import type { Evaluator } from '../../eval/evaluator';
import { methodNamed } from '../../eval/run/helper';
import type { Target } from '../../eval/run/target';
import { fromDescriptor } from '../../eval/types';
import { OBJECT } from '../../java/descriptors';
import { jvmFile } from '../../java/jvmFiles';
import { asObject, type Reference, type Value } from '../../jdwp/values';
import { withinTime } from '../../util/async';
import { required } from '../../util/errors';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';

const [CALL_MS, CALL_TRIPS] = [10_000, 200];

/** In a loader of its own. Rejects if this JVM cannot take it. */
export async function loadAgentClass(vm: Vm, evaluator: Evaluator, simpleName: string): Promise<TypeMirror> {
  const [jar, home] = await Promise.all([readFile(jvmFile('agent.jar')), vm.types.core(OBJECT)]);
  return onOwnThread(vm, evaluator, home, async (target) => {
    const { program } = await target.helperFor('probes');
    const addition = await target.classes.mirror(fromDescriptor('Ljvmdebug/Addition;', program));
    const [method, ...args] = await Promise.all([
      target.classes.initialize(addition).then(() => methodNamed(addition, 'load')),
      target.pins.newString(jar.toString('base64')),
      target.pins.newString(`jvmdebug.agent.${simpleName}`),
    ]);
    return vm.types.reflectedBy(objectOf(await target.invoke({ method, args })));
  });
}

export function onOwnThread<T>(
  vm: Vm,
  evaluator: Evaluator,
  home: TypeMirror,
  work: (target: Target) => Promise<T>,
): Promise<T> {
  const signal = withinTime(
    new AbortController().signal,
    vm.agent.allowing(CALL_MS, CALL_TRIPS),
    'The agent is stuck.',
  );
  return vm.spare.borrow((thread) => vm.pins.during((pins) => work(evaluator.targetOn(thread, home, pins, signal))));
}

export function objectOf(value: Value): Reference {
  return required(asObject(value), 'result of the agent');
}
