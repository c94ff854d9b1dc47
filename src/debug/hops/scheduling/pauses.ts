// When captures have used up their share of the time, the JVM pauses the busy ones. The debugger is its clock.
import { setTimeout as delay } from 'node:timers/promises';
import { int } from '../../../java/primitives';
import { ifGone } from '../../../jdwp/errors';
import { required } from '../../../util/errors';
import { codeOf } from '../../../vm/types/methodMirror';
import { memberNamed, type TypeMirror } from '../../../vm/types/typeMirror';
import type { Vm } from '../../../vm/vm';
import type { DebugListener } from '../../context';
import { recorderClass, staticValue } from './recorderClasses';

const PAUSE_MS = 100;
const NOTE =
  'The program schedules tasks faster than their stacks can be recorded cheaply. While it does, the busiest kinds of task get only a sample of async stack traces.';

/** Call it once the JVM has had a pause. Unless `isPaused`, that was an earlier debugger's. */
export async function followPauses(vm: Vm, listener: DebugListener, isPaused: boolean): Promise<void> {
  const typeNamed = async (name: string): Promise<TypeMirror> => required(await recorderClass(vm, name), name);
  const [pause, budget] = await Promise.all([typeNamed('Pause'), typeNamed('Budget')]);
  const [methods, fields, first] = await Promise.all([
    pause.methods(),
    budget.fields(),
    staticValue(vm, budget, 'round'),
  ]);
  let round = Number(first.value);
  let [isEnding, isTold] = [false, false];
  const endSoon = async (): Promise<void> => {
    if (isEnding) return;
    isEnding = true;
    await delay(PAUSE_MS, undefined, { ref: false });
    isEnding = false;
    await vm.heap.setField(undefined, memberNamed(fields, 'round'), int(++round));
  };
  const begun = (): void => {
    if (!isTold) listener.message(NOTE);
    isTold = true;
    endSoon().catch(ifGone);
  };
  const location = codeOf(memberNamed(methods, 'begun')).location(0);
  const modifiers = [{ kind: 'locationOnly', location }] as const;
  await vm.requests.add({ kind: 'breakpoint', modifiers, duringCalls: true, observe: begun }).ready;
  // A pause may have begun before the breakpoint was there.
  if (isPaused) begun();
  else await endSoon();
}
