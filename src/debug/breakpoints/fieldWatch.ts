import type { Modifier } from '../../jdwp/events';
import { UserError } from '../../util/errors';
import type { RequestGroup } from '../../vm/events/eventRequests';
import type { StopCause, StopValue } from '../../vm/events/stopCause';
import type { HeldThread } from '../../vm/threads/frame';
import type { Debuggee } from '../debuggee';
import { previewsFor } from '../values/previews';
import type { DataPlace } from './breakpoint';
import type { HitRules } from './hitRules';

/** Requests the events of a data breakpoint. They come before the access, so the field still has its old value. */
export async function watchField(
  { vm, context }: Pick<Debuggee, 'vm' | 'context'>,
  { field, object, access }: DataPlace,
  rules: HitRules,
  requests: RequestGroup,
): Promise<void> {
  const { agent, heap } = vm;
  if (field.added) throw new UserError(`An edit has added ${field.name}, so it can be watched only after a restart.`);
  if (access !== 'write') agent.require('canWatchFieldAccess');
  if (access !== 'read') agent.require('canWatchFieldModification');
  if (object) agent.require('canUseInstanceFilters');
  const modifiers: Modifier[] = [{ kind: 'fieldOnly', type: field.owner.id, field: field.id }];
  if (object) modifiers.push({ kind: 'instanceOnly', object: object.value });

  const judge = async (
    thread: HeldThread,
    values: StopValue[],
    say: (texts: string[]) => string,
  ): Promise<StopCause | undefined> => {
    const cause = await rules.judge(await thread.frame(0), 'data breakpoint', values);
    if (!cause) return undefined;
    const previews = previewsFor(vm, context.settings());
    const description = say(await Promise.all(values.map(({ value }) => previews.brief(value))));
    return { description, text: description, ...cause, values: Promise.resolve(values) };
  };
  await Promise.all([
    access !== 'write' &&
      requests.add({
        kind: 'fieldAccess',
        modifiers,
        async handle({ object: holder, location }, thread) {
          // The recording reads a field before each write.
          if ((await vm.types.methodAt(location).recorded())?.isAdded(location.index)) return undefined;
          const values = [{ label: `${field.name} (read)`, name: '$value', value: await heap.field(holder, field) }];
          return judge(thread, values, ([value]) => `${field.name} is read: ${value}`);
        },
      }),
    access !== 'read' &&
      requests.add({
        kind: 'fieldModification',
        modifiers,
        async handle({ newValue, object: holder }, thread) {
          const values = [
            { label: `${field.name} (old value)`, name: '$old', value: await heap.field(holder, field) },
            { label: `${field.name} (new value)`, name: '$new', value: newValue },
          ];
          return judge(thread, values, ([before, after]) => `${field.name} changes from ${before} to ${after}`);
        },
      }),
  ]);
}
