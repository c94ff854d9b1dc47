// Which calls wait for the user's consent, and what the user is shown of them.
import { isObject } from '../../config/option';
import { escapeLines, escapeUnprintable } from '../../java/literals';
import { mayChangeProgram } from '../../mcp/offer/commands';

export interface Confirmation {
  readonly title: string;
  /** All that comes from a model or a program is marked as code. */
  readonly markdown: string;
}

/** The session that a call is about. */
export interface Subject {
  readonly name: string;
  readonly isUsers: boolean;
}

/** Nothing in the text can close a fence that is longer than any run of backticks in it. */
function fenceFor(text: string): string {
  return '`'.repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2) + 1);
}

function block(text: string, language: string): string {
  return `${fenceFor(text)}${language}\n${escapeLines(text)}\n${fenceFor(text)}`;
}

function span(text: string): string {
  return `${fenceFor(text)} ${escapeUnprintable(text)} ${fenceFor(text)}`;
}

/** A line for each argument, and one for each object in a list. */
function linesOf(input: Record<string, unknown>): string[] {
  return Object.entries(input).map(([name, value]) =>
    Array.isArray(value) && value.some(isObject)
      ? [`${name}:`, ...value.map((each) => `  - ${JSON.stringify(each)}`)].join('\n')
      : `${name}: ${JSON.stringify(value)}`,
  );
}

function hasCode(breakpoints: unknown): boolean {
  return [breakpoints].flat().some((each) => isObject(each) && Boolean(each.condition || each.logMessage));
}

function namesProgram({ mainClass, test, jar, goal }: Record<string, unknown>): boolean {
  return [mainClass, test, jar, goal].flat().some(Boolean);
}

/** The block comes last, since a dialog, which shows Markdown as plain text, joins what follows to its last line. */
export function confirmationOf(tool: string, given: unknown, subject: Subject | undefined): Confirmation | undefined {
  const input = isObject(given) ? given : {};
  const where = subject ? `In ${span(subject.name)}` : 'In the current session';
  const withArguments = (title: string, words: string): Confirmation => ({
    title,
    markdown: [words, ...(linesOf(input).length > 0 ? [block(linesOf(input).join('\n'), 'yaml')] : [])].join('\n\n'),
  });
  const withCode = (title: string, key: string, language: string): Confirmation => {
    const { [key]: code, ...rest } = input;
    if (typeof code !== 'string') return withArguments(title, `${where}:`);
    return { title, markdown: `${[where, ...linesOf(rest).map(span)].join(', ')}:\n\n${block(code, language)}` };
  };
  switch (tool) {
    case 'launch': {
      const what = namesProgram(input) ? 'this' : "the project's only main method";
      return withArguments('Launch a program?', `JVM Debug will build and run ${what}.`);
    }
    case 'attach':
      return withArguments('Attach to a JVM?', 'The agent can then stop this program and read its memory.');
    case 'evaluate':
      return withCode('Run this code in the program?', 'expression', 'java');
    case 'command':
      if (typeof input.command === 'string' && !mayChangeProgram(input.command)) return undefined;
      return withCode('Run this debugger command?', 'command', 'text');
    case 'set_breakpoints':
      if (!hasCode(input.breakpoints)) return undefined;
      return withArguments(
        'Set these breakpoints?',
        'Their conditions and messages run as code, in every session of this window.',
      );
    case 'stop':
      if (!subject?.isUsers) return undefined;
      return {
        title: 'End your debug session?',
        markdown: `You started ${span(subject.name)}, and the agent wants to end it.`,
      };
    default:
      return undefined;
  }
}
