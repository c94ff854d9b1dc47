import { asProblem } from '../../eval/problem';
import { parse } from '../../eval/syntax/parser';
import { wordsFor } from '../failureText';
import type { BreakpointSpec } from './breakpoint';
import { parseHitCondition } from './hitRules';
import { splitLogMessage } from './logMessage';

type Texts = Pick<BreakpointSpec, 'condition' | 'hitCondition' | 'logMessage'>;

function errorIn(code: string): string | undefined {
  try {
    return void parse(code);
  } catch (error) {
    return asProblem(error).located(code).message;
  }
}

/** What is wrong with a breakpoint's texts wherever it stands. Names and types can be checked only at a hit. */
export function syntaxErrorIn({ condition, hitCondition, logMessage = '' }: Texts): string | undefined {
  const inCondition = condition?.trim() && errorIn(condition);
  if (inCondition) return `The condition "${condition}" is not valid Java: ${inCondition}.`;
  for (const part of splitLogMessage(logMessage)) {
    const error = 'code' in part && errorIn(part.code);
    if (error) return `{${part.code}} in the log message is not valid Java: ${error}. For a plain brace, write \\{.`;
  }
  try {
    return void (hitCondition?.trim() && parseHitCondition(hitCondition));
  } catch (error) {
    return wordsFor(error);
  }
}
