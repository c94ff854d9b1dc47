// Gets jvm/async into a JVM over the link, and turns it off again.
import { readFile } from 'node:fs/promises';
import type { Evaluator } from '../../../eval/evaluator';
import { methodNamed } from '../../../eval/run/helper';
import { jvmFile } from '../../../java/jvmFiles';
import { boolean } from '../../../java/primitives';
import { isVmGone } from '../../../jdwp/errors';
import { messageOf } from '../../../util/errors';
import { Thrown } from '../../../vm/calls/calls';
import { invoke } from '../../../vm/calls/invoke';
import type { TypeMirror } from '../../../vm/types/typeMirror';
import type { Vm } from '../../../vm/vm';
import { exceptionText } from '../../exceptions/exceptionDetails';
import { loadAgentClass, objectOf, onOwnThread } from '../../probes/agentCalls';
import { ifRefused } from '../../probes/refusals';

/** Gives what the JVM has against it, if anything. `isLate` if the program has been running. */
export async function startRecording(vm: Vm, evaluator: Evaluator, isLate: boolean): Promise<string | undefined> {
  try {
    const [jar, entry] = await Promise.all([
      readFile(jvmFile('async.jar')),
      loadAgentClass(vm, evaluator, 'AsyncStacks'),
    ]);
    const departure = await onOwnThread(vm, evaluator, entry, async (target) => {
      const [method, text] = await Promise.all([
        methodNamed(entry, 'start'),
        target.pins.newString(jar.toString('base64')),
      ]);
      return target.invoke({ method, args: [text, boolean(vm.agent.has('modules')), boolean(isLate)] });
    });
    await vm.spare.leaveBehind(objectOf(departure), 'jvm-debug async stacks');
    return undefined;
  } catch (error) {
    if (isVmGone(error)) throw error;
    ifRefused(error);
    const thrown = error instanceof Thrown ? await exceptionText(vm, error.exception).catch(ifRefused) : undefined;
    return (thrown ?? messageOf(error)).replace(/\.?$/, '.');
  }
}

/** If this fails, the hooks are off all the same, or the thread that was left behind turns them off. */
export async function stopRecording(vm: Vm, agent: TypeMirror): Promise<void> {
  const stop = async (): Promise<unknown> => {
    const method = await methodNamed(agent, 'stop');
    return vm.spare.borrow((thread) => invoke(vm, thread, { method, args: [] }, new AbortController().signal));
  };
  await stop().catch(ifRefused);
}
