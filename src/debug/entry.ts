import { isMainMethod } from '../java/classfile/classFile';
import { ifGoneOr } from '../jdwp/errors';
import { filterAsync } from '../util/async';
import { RequestGroup } from '../vm/events/eventRequests';
import type { StopCause } from '../vm/events/stopCause';
import { codeOf } from '../vm/types/methodMirror';
import type { MethodInfo } from '../vm/types/typeMirror';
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
    const methods = (await Promise.all(lineages.flat().map((type) => type.methods()))).flat();
    const mains = await filterAsync(
      methods.filter(({ name }) => name === 'main'),
      isEntry,
    );
    const added = mains.map((main) => vm.requests.addOnEntry(main, { handle }));
    requests.adopt(...added);
    // An abstract or a native one has no code to stop in.
    await Promise.all(added.map(({ ready }) => ready.catch(ifGoneOr('INVALID_LOCATION', 'NATIVE_METHOD'))));
  };
  const subscription = classes.subscribe(query, arm);
  return subscription.listed.then(arm);
}

/** In Kotlin, what the JVM calls may be a bridge without lines, which leads to the `main` of the source. */
async function isEntry(main: MethodInfo): Promise<boolean> {
  if (!(await main.owner.sourceFile())?.endsWith('.kt')) return isMainMethod(main);
  return (await codeOf(main).lines()).length > 0;
}
