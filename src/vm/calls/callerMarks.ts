import { int } from '../../java/primitives';
import { ArrayReference } from '../../jdwp/commands/objects';
import { ClassType } from '../../jdwp/commands/types';
import { ifGone } from '../../jdwp/errors';
import { asObject, NULL, type Value } from '../../jdwp/values';
import { required } from '../../util/errors';
import { memberNamed, type TypeMirror } from '../types/typeMirror';
import type { Vm } from '../vm';

/** Keeps the agent's `Guard` told of the threads that are in calls. Each mark goes out ahead of its call, in the same write. */
export async function markCallers({ agent, heap, calls }: Vm, guard: TypeMirror): Promise<void> {
  const fields = await guard.fields();
  const array = required(asObject(await heap.field(undefined, memberNamed(fields, 'CALLERS'))), 'CALLERS');
  const capacity = await heap.length(array);
  // A mark keeps its place, since the target reads them while they change.
  const isTaken: boolean[] = [];
  const put = (start: number, thread: Value): void => {
    isTaken[start] = thread !== NULL;
    const length = { field: memberNamed(fields, 'callersLength').id, value: int(isTaken.lastIndexOf(true) + 1) };
    agent.send(ArrayReference.SetValues, { array: array.value, start, values: [thread] }).catch(ifGone);
    agent.send(ClassType.SetValues, { type: guard.id, values: [length] }).catch(ifGone);
  };
  calls.observe(({ thread, over }) => {
    const place = [...isTaken, false].indexOf(false);
    if (place === capacity) return;
    put(place, { tag: 't', value: thread.id });
    void over.then(() => put(place, NULL));
  });
}
