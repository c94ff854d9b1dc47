// Which throws fail a test, as far as that can be foreseen.
import type { CatchPrediction } from './catchPrediction';

export const TEST_FAILED = 'A test has failed';

/** What calls a test's method, and takes what it throws. */
const RUNNERS = /^(org\.junit|junit|org\.testng|org\.springframework\.test\.context|io\.quarkus\.test)\./;
/** `assertThrows`, `assertAll`, and JUnit 4's `expected` and its rule. */
const EXPECTING = /\.(Assert|Expect)[\w$]*$/;
const SKIPS = /\.(TestAbortedException|TestSkippedException|AssumptionViolatedException|SkipException)$/;

/** `lineage` has the exception's class and its superclasses. */
export function failsTest(
  { handledBy, handlerClass = '', leaves }: CatchPrediction,
  lineage: readonly string[],
): boolean {
  const reachesRunner = handledBy !== 'user' && RUNNERS.test(handlerClass) && !EXPECTING.test(handlerClass);
  return reachesRunner && leaves.includes('user') && !lineage.some((name) => SKIPS.test(name));
}
