// Which calls wait for the user's consent, and what the user is shown of them.
import { isObject } from '../../config/option';
import { escapeLines } from '../../java/literals';
import { mayChangeProgram } from '../../mcp/offer/commands';

export interface Confirmation {
  readonly title: string;
  /** All that comes from a model or a program is in code blocks. */
  readonly markdown: string;
}

/** The session that a call is about. */
export interface Subject {
  readonly name: string;
  readonly isUsers: boolean;
}

/** No line of the text can close a fence that is longer than any run of backticks in it. */
function block(text: string, language: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${language}\n${escapeLines(text)}\n${fence}`;
}

/** A line for each argument, and one for each object in a list. */
function argumentsBlock(input: Record<string, unknown>): string[] {
  const lines = Object.entries(input).map(([name, value]) =>
    Array.isArray(value) && value.some(isObject)
      ? [`${name}:`, ...value.map((each) => `  - ${JSON.stringify(each)}`)].join('\n')
      : `${name}: ${JSON.stringify(value)}`,
  );
  return lines.length > 0 ? [block(lines.join('\n'), 'yaml')] : [];
}

function hasCode(breakpoints: unknown): boolean {
  return [breakpoints].flat().some((each) => isObject(each) && Boolean(each.condition || each.logMessage));
}

export function confirmationOf(tool: string, given: unknown, subject: Subject | undefined): Confirmation | undefined {
  const input = isObject(given) ? given : {};
  const where = subject ? ['In the session:', block(subject.name, 'text')] : [];
  const ask = (title: string, ...parts: string[]): Confirmation => ({ title, markdown: parts.join('\n\n') });
  const withCode = (title: string, key: string, language: string): Confirmation => {
    const { [key]: code, ...rest } = input;
    if (typeof code !== 'string') return ask(title, ...argumentsBlock(input), ...where);
    return ask(title, block(code, language), ...argumentsBlock(rest), ...where);
  };
  switch (tool) {
    case 'launch':
      return ask('Build and run this under the debugger?', ...argumentsBlock(input), ...defaultProgram(input));
    case 'attach':
      return ask(
        'Attach the debugger to this JVM?',
        ...argumentsBlock(input),
        'It can then stop and read the program.',
      );
    case 'evaluate':
      return withCode('Run this code in the program?', 'expression', 'java');
    case 'command':
      if (typeof input.command === 'string' && !mayChangeProgram(input.command)) return undefined;
      return withCode('Run this debugger command? It can change the program.', 'command', 'text');
    case 'set_breakpoints':
      if (!hasCode(input.breakpoints)) return undefined;
      return ask(
        'Set these breakpoints? Their conditions and messages run as code.',
        ...argumentsBlock(input),
        ...where,
      );
    case 'stop':
      return subject?.isUsers ? ask('End a debug session that you started?', block(subject.name, 'text')) : undefined;
    default:
      return undefined;
  }
}

function defaultProgram({ mainClass, test, jar, goal }: Record<string, unknown>): string[] {
  return [mainClass, test, jar, goal].flat().some(Boolean) ? [] : ["It runs the project's only main method."];
}
