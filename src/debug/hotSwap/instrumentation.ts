// A Java agent that redefines a class drops its breakpoints, and JDWP has no event for that. Quarkus's live reload and
// Mockito do it, so the two JDK methods that they must call are watched.
import { classDescriptor } from '../../java/descriptors';
import type { Location, ThreadId } from '../../jdwp/ids';
import { asObject } from '../../jdwp/values';
import { ignore } from '../../util/errors';
import type { Frame } from '../../vm/threads/frame';
import type { HeldThread } from '../../vm/threads/heldThread';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';
import type { BreakpointStore } from '../breakpoints/breakpointStore';
import type { Debuggee } from '../debuggee';
import { returnsOf } from '../stepping/resumePoints';
import { Reader } from '../values/reader';

const INSTRUMENTATION = 'sun.instrument.InstrumentationImpl';
const REDEFINERS = ['redefineClasses', 'retransformClasses'];

/** Sets breakpoints again in the classes that an agent redefines, before the agent's thread goes on. */
export function followInstrumentation({ vm, stops }: Debuggee, breakpoints: BreakpointStore): void {
  // The argument is noted on entry, since the JVM need not keep it until the return.
  const underWay = new Map<ThreadId, TypeMirror[]>();
  const breakAt = (location: Location, act: (thread: HeldThread) => Promise<void>): Promise<void> =>
    vm.requests.add({
      kind: 'breakpoint',
      modifiers: [{ kind: 'locationOnly', location }],
      duringCalls: true,
      handle: (_, thread) => act(thread).catch(ignore),
    }).ready;
  const enter = async (thread: HeldThread): Promise<void> =>
    void underWay.set(thread.id, await classesGivenTo(await thread.frame(0), vm));
  const leave = async ({ id }: HeldThread): Promise<void> => {
    const types = underWay.get(id) ?? [];
    underWay.delete(id);
    for (const each of [...types, ...stops.all.map(({ thread }) => thread)]) each.forgetCode();
    await breakpoints.rebind(types);
  };
  const watch = async (type: TypeMirror): Promise<void> => {
    const methods = (await type.methods()).filter(({ name }) => REDEFINERS.includes(name));
    await Promise.all(
      methods.map(async ({ id }) => {
        const method = type.method(id);
        const returns = await returnsOf(method);
        await Promise.all([breakAt(method.location(0), enter), ...returns.map((at) => breakAt(at, leave))]);
      }),
    );
  };

  let watching: Promise<void> | undefined;
  const found = (type: TypeMirror | undefined): Promise<void> | undefined =>
    type && (watching ??= watch(type).catch(ignore));
  // Not through ClassWatch, which would list every loaded class.
  vm.requests
    .add({
      kind: 'classPrepare',
      modifiers: [{ kind: 'classMatch', pattern: INSTRUMENTATION }],
      duringCalls: true,
      handle: (event) => found(vm.types.mirror(event)),
    })
    .ready.catch(ignore);
  vm.types.named(classDescriptor(INSTRUMENTATION)).then(([type]) => found(type), ignore);
}

/** The argument is an array of classes, or of ClassDefinitions. */
async function classesGivenTo(frame: Frame, vm: Vm): Promise<TypeMirror[]> {
  const argument = (await frame.variables()).find(({ slot }) => slot === 1);
  const reader = new Reader(vm);
  const elements = await reader.elements(argument && asObject(await frame.get(argument)), 0, Infinity);
  const classes = await Promise.all(
    elements
      .map(asObject)
      .map(async (each) => (!each || each.tag === 'c' ? each : (await reader.snapshot(each)).reference('mClass'))),
  );
  return Promise.all(classes.filter((each) => each !== undefined).map((each) => vm.types.reflectedBy(each)));
}
