import { isMainMethod } from '../java/classfile/classFile';
import { RequestGroup } from '../vm/events/eventRequests';
import type { ClassQuery } from './classWatch';
import type { Debuggee } from './debuggee';

/** Stops once, at the start of the first `main` to run in one of these classes. */
export function stopAtEntry({ vm, classes, context }: Debuggee, query: ClassQuery): Promise<void> {
  const requests = new RequestGroup(vm.requests);
  const subscription = classes.subscribe(query, async (types) => {
    const lineages = await Promise.all(types.map((type) => type.supertypes()));
    const mains = (await Promise.all(lineages.flat().map((type) => type.methods()))).flat().filter(isMainMethod);
    await Promise.allSettled(
      mains.map(({ owner, id }) =>
        requests.add({
          kind: 'breakpoint',
          modifiers: [{ kind: 'locationOnly', location: owner.method(id).location(0) }],
          handle() {
            requests.clear();
            subscription.cancel();
            return { reason: 'entry', suspendAll: context.settings().suspend === 'all' };
          },
        }),
      ),
    );
  });
  return subscription.ready;
}
