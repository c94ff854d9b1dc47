// A Java agent that redefines a class drops its breakpoints, and JDWP has no event for that. Quarkus's live reload and
// Mockito do it, so the two JDK methods that they must call are watched.
import { classDescriptor } from '../../java/descriptors';
import { ifGone } from '../../jdwp/errors';
import type { EventOf } from '../../jdwp/events';
import type { Location, ThreadId } from '../../jdwp/ids';
import { asObject } from '../../jdwp/values';
import { StackedThread } from '../../vm/threads/stackedThread';
import { codeOf } from '../../vm/types/methodMirror';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Vm } from '../../vm/vm';
import { returnsOf } from '../stepping/resumePoints';
import { Reader } from '../values/reader';
import type { Redefinitions } from './redefinitions';

const INSTRUMENTATION = 'sun.instrument.InstrumentationImpl';
const REDEFINERS = ['redefineClasses', 'retransformClasses'];

/** Tells the owner of redefinitions about those of Java agents. */
export function followInstrumentation(vm: Vm, redefinitions: Redefinitions): void {
  const underWay = new Map<ThreadId, () => Promise<void>>();
  // The argument is noted on entry, since the JVM need not keep it until the return.
  const enter = async ({ thread, location }: EventOf<'breakpoint'>): Promise<void> => {
    const [types, method] = await Promise.all([
      classesGivenAt(vm, thread, location),
      vm.types.methodAt(location).info(),
    ]);
    underWay.set(thread, await redefinitions.byAgent(types, thread, method?.name === 'redefineClasses'));
  };
  const leave = async ({ thread }: EventOf<'breakpoint'>): Promise<void> => {
    await underWay.get(thread)?.();
    underWay.delete(thread);
  };
  const breakAt = (location: Location, handle: typeof enter): Promise<void> =>
    vm.requests.add({ kind: 'breakpoint', modifiers: [{ kind: 'locationOnly', location }], duringCalls: true, handle })
      .ready;
  const watch = async (type: TypeMirror): Promise<void> => {
    const methods = (await type.methods()).filter(({ name }) => REDEFINERS.includes(name));
    await Promise.all(
      methods.map(codeOf).map(async (method) => {
        const returns = await returnsOf(method);
        if (returns.length === 0) return;
        await Promise.all([breakAt(method.location(0), enter), ...returns.map((at) => breakAt(at, leave))]);
      }),
    );
  };

  let watching: Promise<void> | undefined;
  const found = (type: TypeMirror | undefined): Promise<void> | undefined =>
    type && (watching ??= watch(type).catch(ifGone));
  // Not through ClassWatch, which would list every loaded class.
  vm.requests
    .add({
      kind: 'classPrepare',
      modifiers: [{ kind: 'classMatch', pattern: INSTRUMENTATION }],
      duringCalls: true,
      handle: (event) => found(vm.types.mirror(event)),
    })
    .ready.catch(ifGone);
  vm.types.named(classDescriptor(INSTRUMENTATION)).then(([type]) => found(type), ifGone);
}

/** The argument is an array of classes, or of ClassDefinitions. */
async function classesGivenAt(vm: Vm, thread: ThreadId, location: Location): Promise<TypeMirror[]> {
  const frame = StackedThread.frameOfEvent(vm, thread, location, vm.suspensions.whileStill);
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
