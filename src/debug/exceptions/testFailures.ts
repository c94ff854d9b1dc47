// Stops a test that fails. Only its framework knows for sure whether an exception was expected, so the thread is met
// where the framework gives its verdict. A recording leads back to the throw from there.
import type { ObjectId } from '../../jdwp/ids';
import { asObject } from '../../jdwp/values';
import { unexpected } from '../../util/failures';
import type { StopCause } from '../../vm/events/stopCause';
import type { HeldThread } from '../../vm/threads/frame';
import type { TypeMirror } from '../../vm/types/typeMirror';
import type { Debuggee } from '../debuggee';
import { causeChain } from '../values/causes';
import { Reader } from '../values/reader';
import { exceptionText } from './exceptionDetails';
import { TEST_FAILED } from './testFrameworks';

/** A method whose first argument is the exception, or has it in `field`. */
interface Verdict {
  readonly className: string;
  readonly method: string;
  readonly field?: string;
}

const OF_OUR_RUNNER: readonly Verdict[] = [{ className: 'jvmdebug.tests.Outcome', method: 'failed' }];
const OF_A_BUILD: readonly Verdict[] = [
  { className: 'org.junit.platform.engine.TestExecutionResult', method: 'failed' },
  { className: 'org.junit.runner.notification.RunNotifier', method: 'fireTestFailure', field: 'fThrownException' },
  ...[
    'org.apache.maven.surefire.testng.TestNGReporter',
    'org.gradle.api.internal.tasks.testing.testng.TestNGTestResultProcessorAdapter',
  ].map((className) => ({ className, method: 'onTestFailure', field: 'm_throwable' })),
];

export async function stopAtTestFailures(debuggee: Debuggee, runner: 'own' | 'build'): Promise<void> {
  const { vm, classes } = debuggee;
  // A failed setup fails each of its tests, and one framework may run inside another.
  const told = new Set<ObjectId>();
  const watch = (verdict: Verdict): Promise<void> => {
    const { className } = verdict;
    const armed = new Set<TypeMirror>();
    const handle = (_: unknown, thread: HeldThread): Promise<StopCause | undefined> =>
      judge(debuggee, thread, verdict, told);
    const arm = async (): Promise<void> => {
      const fresh = subscription.types().filter((type) => !armed.has(type) && armed.add(type));
      const methods = (await Promise.all(fresh.map((type) => type.methods()))).flat();
      const named = methods.filter(({ name }) => name === verdict.method);
      await Promise.all(named.map((method) => vm.requests.addOnEntry(method, { handle }).ready));
    };
    const subscription = classes.subscribe(
      { key: `verdict ${className}`, patterns: [{ name: className }], mayBe: (name) => name === className },
      arm,
    );
    return subscription.listed.then(arm);
  };
  await Promise.all((runner === 'own' ? OF_OUR_RUNNER : OF_A_BUILD).map(watch));
}

async function judge(
  debuggee: Debuggee,
  thread: HeldThread,
  { field }: Verdict,
  told: Set<ObjectId>,
): Promise<StopCause | undefined> {
  const { vm, context, exceptions, history } = debuggee;
  const reader = new Reader(vm);
  const frame = await thread.frame(0);
  const [first] = await frame.variables();
  const argument = first && asObject(await frame.get(first));
  const object = argument && field ? asObject((await reader.snapshot(argument)).find(field)) : argument;
  if (!object || told.has(object.value)) return undefined;
  told.add(object.value);
  const chain = await causeChain(reader, object);
  // An exception filter has shown this failure already.
  if (exceptions.hasStoppedAt(thread.id, chain)) return undefined;
  const detour = (show: () => void): void =>
    void import('../history/failedTest')
      .then(({ goToThrow }) => goToThrow(debuggee, thread, chain, show))
      .catch(unexpected);
  return {
    reason: 'exception',
    description: TEST_FAILED,
    text: await exceptionText(vm, object),
    // The framework's frames tell nothing, so the exception's own are shown in their place.
    exception: { object, breakMode: 'userUnhandled', metAt: 'thread end' },
    suspendAll: context.settings().suspend === 'all',
    detour: history.isOn ? detour : undefined,
  };
}
