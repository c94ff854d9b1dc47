// Which throws fail a test, as far as that can be foreseen.
import type { SourceFinder } from '../../sources/sourceFinder';
import type { CatchPrediction } from './catchPrediction';

export const TEST_FAILED = 'A test has failed';

/** What calls a test's method, and takes what it throws. */
const RUNNERS = /^(org\.junit|junit|org\.testng|org\.springframework\.test\.context|io\.quarkus\.test)\./;
/** `assertThrows`, `assertAll`, and JUnit 4's `expected`. */
const EXPECTING = /\.(Assert|Expect)[\w$]*$/;
const SKIPS = /\.(TestAbortedException|TestSkippedException|AssumptionViolatedException|SkipException)$/;
/** TestNG's attribute and JUnit 4's rule are applied only after the runner has taken the exception. */
const EXPECTS_LATER = /\b(expectedExceptions|ExpectedException)\b/;

/** `lineage` has the exception's class and its superclasses. */
export async function failsTest(
  { handledBy, handlerClass = '', lastLeft }: CatchPrediction,
  lineage: readonly string[],
  sources: SourceFinder,
): Promise<boolean> {
  const reachesRunner = handledBy !== 'user' && RUNNERS.test(handlerClass) && !EXPECTING.test(handlerClass);
  if (!reachesRunner || !lastLeft || lineage.some((name) => SKIPS.test(name))) return false;
  return (
    lineage.includes('java.lang.AssertionError') ||
    !EXPECTS_LATER.test((await sources.fileOf(lastLeft.owner))?.code ?? '')
  );
}
