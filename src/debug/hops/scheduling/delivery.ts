// Gets jvm/async into a JVM over the link, and turns it off again.
import { readFile } from 'node:fs/promises';
import type { Evaluator } from '../../../eval/evaluator';
import { methodNamed } from '../../../eval/run/helper';
import { jvmFile } from '../../../java/jvmFiles';
import { boolean } from '../../../java/primitives';
import { invoke } from '../../../vm/calls/invoke';
import type { TypeMirror } from '../../../vm/types/typeMirror';
import type { Vm } from '../../../vm/vm';
import { startBootAgent } from '../../probes/agentCalls';
import { ifRefused } from '../../probes/refusals';

/** Gives what the JVM has against it, if anything. `isLate` if the program has been running. */
export function startRecording(vm: Vm, evaluator: Evaluator, isLate: boolean): Promise<string | undefined> {
  return startBootAgent(vm, evaluator, {
    entry: 'AsyncStacks',
    threadName: 'jvm-debug async stacks',
    texts: Promise.all([readFile(jvmFile('async.jar'), 'base64')]),
    args: [boolean(isLate)],
  });
}

/** If this fails, the hooks are off all the same, or the thread that was left behind turns them off. */
export async function stopRecording(vm: Vm, agent: TypeMirror): Promise<void> {
  const stop = async (): Promise<unknown> => {
    const method = await methodNamed(agent, 'stop');
    return vm.spare.borrow((thread) => invoke(vm, thread, { method, args: [] }, new AbortController().signal));
  };
  await stop().catch(ifRefused);
}
