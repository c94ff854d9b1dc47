// Calls of jvm/agent. The jar crosses the link, so the JVM may be anywhere.
import { readFile } from 'node:fs/promises';
import type { Evaluator } from '../../eval/evaluator';
import { methodNamed } from '../../eval/run/helper';
import type { Target } from '../../eval/run/target';
import { fromDescriptor } from '../../eval/types';
import { OBJECT } from '../../java/descriptors';
import { jvmFile } from '../../java/jvmFiles';
import { boolean } from '../../java/primitives';
import { isVmGone } from '../../jdwp/errors';
import { asObject, type Reference, type Value } from '../../jdwp/values';
import { withinTime } from '../../util/async';
import { messageOf, required } from '../../util/errors';
import { Thrown } from '../../vm/calls/calls';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';
import { exceptionText } from '../exceptions/exceptionDetails';
import { ifRefused } from './refusals';

const [CALL_MS, CALL_TRIPS] = [10_000, 200];
/** It may rewrite thousands of classes. */
const START_MS = 120_000;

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

/** An agent that jvm/agent defines in the bootstrap loader, and that ends when the debugger has gone. */
export interface BootAgent {
  /** Its `start` takes the texts, whether the JVM has modules, and the arguments. */
  readonly entry: string;
  readonly threadName: string;
  readonly texts: Promise<readonly string[]>;
  readonly args: readonly Value[];
}

/** Gives what the JVM has against it, if anything. */
export async function startBootAgent(vm: Vm, evaluator: Evaluator, agent: BootAgent): Promise<string | undefined> {
  try {
    const [texts, entry] = await Promise.all([agent.texts, loadAgentClass(vm, evaluator, agent.entry)]);
    const start = async (target: Target): Promise<Value> => {
      const [method, ...strings] = await Promise.all([
        methodNamed(entry, 'start'),
        ...texts.map((text) => target.pins.newString(text)),
      ]);
      return target.invoke({ method, args: [...strings, boolean(vm.agent.has('modules')), ...agent.args] });
    };
    await vm.spare.leaveBehind(objectOf(await onOwnThread(vm, evaluator, entry, start, START_MS)), agent.threadName);
    return undefined;
  } catch (error) {
    if (isVmGone(error)) throw error;
    ifRefused(error);
    const thrown = error instanceof Thrown ? await exceptionText(vm, error.exception).catch(ifRefused) : undefined;
    return (thrown ?? messageOf(error)).replace(/\.?$/, '.');
  }
}

export function onOwnThread<T>(
  vm: Vm,
  evaluator: Evaluator,
  home: TypeMirror,
  work: (target: Target) => Promise<T>,
  limitMs = CALL_MS,
): Promise<T> {
  const signal = withinTime(
    new AbortController().signal,
    vm.agent.allowing(limitMs, CALL_TRIPS),
    'The agent is stuck.',
  );
  return vm.spare.borrow((thread) => vm.pins.during((pins) => work(evaluator.targetOn(thread, home, pins, signal))));
}

export function objectOf(value: Value): Reference {
  return required(asObject(value), 'result of the agent');
}
