// Exceptions and failed tests.
import { frameOf } from '../../diagnostics/frameText';
import { isJdkClass } from '../../java/descriptors';
import { comparisonOf, exceptionOf } from '../../session/operations/stack';
import type { Journal } from '../programs/journal';
import type { Program } from '../programs/program';
import { firstThatFit, oneLine } from './room';

const [MESSAGE_WIDTH, CAUSE_WIDTH, VALUE_WIDTH] = [330, 200, 130];
const TESTS_ROOM = 1300;

/** Long values are shown from just before their first difference. */
function comparisonLines({ expected, actual }: { expected?: string; actual?: string }): string[] {
  // Texts that are alike were cut before their difference.
  if (expected === undefined || actual === undefined || expected === actual) return [];
  let same = 0;
  while (same < expected.length && expected[same] === actual[same]) same++;
  const from = same > VALUE_WIDTH - 30 ? same - 30 : 0;
  const part = (text: string): string => (from > 0 ? '…' : '') + oneLine(text.slice(from), VALUE_WIDTH);
  const where = from > 0 ? [`  (they differ from index ${same} on)`] : [];
  return [`  Expected: ${part(expected)}`, `  Actual:   ${part(actual)}`, ...where];
}

function originIn(stackTrace: string, isWanted = (className: string): boolean => !isJdkClass(className)): string {
  const frame = stackTrace
    .split('\n')
    .map(frameOf)
    .find((each) => each?.line && isWanted(each.className));
  return frame ? oneLine(` (at ${frame.fileName}:${frame.line})`, 80) : '';
}

/** The exception, its root cause, and what an assertion compared. */
export async function exceptionLines({ session }: Program, thread: number, signal: AbortSignal): Promise<string[]> {
  const [{ chain }, comparison] = await Promise.all([
    exceptionOf(session, thread, signal),
    comparisonOf(session, thread, signal),
  ]);
  const texts = chain.map(({ className, message }) => (message === undefined ? className : `${className}: ${message}`));
  const [text = '', cause] = [texts[0], chain.length > 1 ? chain.at(-1) : undefined];
  const isCut = text.length > MESSAGE_WIDTH || chain.length > 2 || (cause && (texts.at(-1)?.length ?? 0) > CAUSE_WIDTH);
  return [
    `Exception: ${oneLine(text, MESSAGE_WIDTH)}`,
    ...(cause ? [`  Root cause: ${oneLine(texts.at(-1) ?? '', CAUSE_WIDTH)}${originIn(cause.stack)}`] : []),
    ...(comparison ? comparisonLines(comparison) : []),
    ...(isCut ? ['  … all of it: evaluate $exception.getMessage(), in frame 0'] : []),
  ];
}

export function testLines({ tests: { passed, failed, skipped }, failedTests }: Journal): string[] {
  if (passed + failed + skipped === 0) return [];
  const failures = failedTests.map((result) => {
    const { test, className, message = '', stackTrace = '' } = result;
    const place = originIn(stackTrace, (name) => name.startsWith(className));
    return [
      `Failed: ${oneLine(test, 150)}${place}`,
      `  ${oneLine(message, CAUSE_WIDTH)}`,
      ...comparisonLines(result),
    ].join('\n');
  });
  const shown = firstThatFit(failures, TESTS_ROOM);
  return [
    `Tests: ${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}.`,
    ...shown,
    ...(failed > shown.length ? [`… ${failed - shown.length} more failed: command "output FAILED"`] : []),
  ];
}
