import { asProblem } from '../../eval/problem';
import { parse } from '../../eval/syntax/parser';
import { wordsFor } from '../failureText';
import type { BreakpointSpec } from './breakpoint';
import { parseHitCondition } from './hitRules';
import { splitLogMessage } from './logMessage';

type Texts = Pick<BreakpointSpec, 'condition' | 'hitCondition' | 'logMessage'>;

function errorIn(code: string, read: (text: string) => unknown): string | undefined {
  try {
    return void read(code);
  } catch (error) {
    return asProblem(error).located(code).message;
  }
}

/** Java is taken everywhere. A breakpoint with no file may stop in Kotlin. */
async function complaintAbout(code: string, fileName: string | undefined): Promise<string | undefined> {
  const inJava = errorIn(code, parse);
  const isKotlin = fileName?.endsWith('.kt');
  if (!inJava || isKotlin === false) return inJava && `is not valid Java: ${inJava}`;
  const inKotlin = errorIn(code, (await import('../../eval/kotlin/syntax/parser')).parseKotlin);
  return inKotlin && (isKotlin ? `is not valid Kotlin: ${inKotlin}` : `is not valid Java: ${inJava}`);
}

/** What is wrong with a breakpoint's texts wherever it stands. Names and types can be checked only at a hit. */
export async function syntaxErrorIn(
  { condition, hitCondition, logMessage = '' }: Texts,
  fileName: string | undefined,
): Promise<string | undefined> {
  const inCondition = condition?.trim() && (await complaintAbout(condition, fileName));
  if (inCondition) return `The condition "${condition}" ${inCondition}.`;
  for (const part of splitLogMessage(logMessage)) {
    const error = 'code' in part && (await complaintAbout(part.code, fileName));
    if (error) return `{${part.code}} in the log message ${error}. For a plain brace, write \\{.`;
  }
  try {
    return void (hitCondition?.trim() && parseHitCondition(hitCondition));
  } catch (error) {
    return wordsFor(error);
  }
}
