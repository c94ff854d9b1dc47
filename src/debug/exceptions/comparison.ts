import { ifCannotRun } from '../../jdwp/errors';
import { asObject, type Reference } from '../../jdwp/values';
import type { Inspection } from '../values/rows';

const TEXT_LIMIT = 100_000;
/** The class of jvm/test-runner that knows each framework's assertions. The runner is on the class path. */
const READER = 'jvmdebug.tests.Comparison';

export interface Comparison {
  readonly expected: string;
  readonly actual: string;
}

/** The two values of a failed assertion. Undefined if it has none, or if the build's own runner runs the tests. */
export async function comparisonIn(inspector: Inspection, failure: Reference): Promise<Comparison | undefined> {
  const { reader } = inspector;
  if (!(await reader.lineageOf(failure)).includes('java.lang.AssertionError')) return undefined;
  if ((await reader.vm.types.named('Ljvmdebug/tests/Main;')).length === 0) return undefined;
  const code = `var of = Class.forName("${READER}", true, ClassLoader.getSystemClassLoader()).getDeclaredMethod("of", Throwable.class);
    of.setAccessible(true);
    of.invoke(null, $failure)`;
  const found = asObject(await inspector.evaluateOn(failure, code, { $failure: failure }).catch(ifCannotRun));
  if (!found) return undefined;
  const it = await reader.snapshot(found);
  const [expected, actual] = await Promise.all([
    reader.text(it.value('expected'), TEXT_LIMIT),
    reader.text(it.value('actual'), TEXT_LIMIT),
  ]);
  return { expected, actual };
}
