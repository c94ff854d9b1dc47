import { isMainMethod } from '../java/classfile/classFile';
import { ifGoneOr } from '../jdwp/errors';
import { RequestGroup } from '../vm/events/eventRequests';
import type { StopCause } from '../vm/events/stopCause';
import type { ClassQuery } from './classWatch';
import type { Debuggee } from './debuggee';

/** Stops once, at the start of the first `main` to run in one of these classes. */
export function stopAtEntry({ vm, classes, context }: Debuggee, query: ClassQuery): Promise<void> {
  const requests = new RequestGroup(vm.requests);
  const handle = (): StopCause => {
    requests.clear();
    subscription.cancel();
    return { reason: 'entry', suspendAll: context.settings().suspend === 'all' };
  };
  const arm = async (): Promise<void> => {
    const lineages = await Promise.all(subscription.types().map((type) => type.supertypes()));
    const mains = (await Promise.all(lineages.flat().map((type) => type.methods()))).flat().filter(isMainMethod);
    const added = mains.map((main) => vm.requests.addOnEntry(main, { handle }));
    requests.adopt(...added);
    // An abstract or a native one has no code to stop in.
    await Promise.all(added.map(({ ready }) => ready.catch(ifGoneOr('INVALID_LOCATION', 'NATIVE_METHOD'))));
  };
  const subscription = classes.subscribe(query, arm);
  return subscription.listed.then(arm);
}
