import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { completions, evaluate, setExpression, type Question } from '../../session/operations/evaluation';
import type { Handlers } from './handler';

const PURPOSES = new Map<string | undefined, Question['purpose']>([
  ['repl', 'console'],
  ['watch', 'watch'],
  ['hover', 'hover'],
  ['clipboard', 'clipboard'],
]);

/** The cursor goes between the parentheses. VS Code makes a snippet of such a text, in which a $ would be lost. */
function callOf(name: string, takesArguments: boolean): Pick<Dap.CompletionItem, 'text' | 'selectionStart'> {
  return { text: `${name}()`, selectionStart: takesArguments && !name.includes('$') ? name.length + 1 : undefined };
}

export const evaluationHandlers = {
  async evaluate(
    { expression, frameId, context, format }: Dap.EvaluateArguments,
    call,
  ): Promise<Dap.EvaluateResponse['body']> {
    const { references } = call;
    const [frame, purpose] = [references.optionalFrame(frameId), PURPOSES.get(context) ?? 'other'];
    const result = await evaluate(call, { text: expression, frame, purpose, hex: format?.hex });
    const presentationHint = result.hasThrown ? { attributes: ['readOnly', 'failedEvaluation'] } : undefined;
    return { result: result.text, ...references.expansion(result), presentationHint };
  },

  async setExpression(
    { expression, value, frameId, format }: Dap.SetExpressionArguments,
    { session, references, signal },
  ) {
    const frame = references.optionalFrame(frameId);
    const stored = await setExpression(session, { expression, text: value, frame }, { signal, hex: format?.hex });
    return { value: stored.text, ...references.expansion(stored) };
  },

  async completions({ text, column, line, frameId }: Dap.CompletionsArguments, call) {
    const { dialect, references } = call;
    const lines = text.split('\n').slice(0, line === undefined ? 1 : dialect.ownLine(line));
    const before = [...lines.slice(0, -1), lines.at(-1)?.slice(0, dialect.ownColumn(column) - 1)].join('\n');
    const { found, length } = await completions(call, before, references.optionalFrame(frameId));
    const start = length === undefined ? undefined : dialect.column(before.length - length + 1);
    const hasParentheses = /^[\p{ID_Continue}$]*\s*\(/u.test(text.slice(before.length));
    const targets = found.map(({ name, kind, detail, takesArguments }) => ({
      label: name,
      type: kind,
      detail,
      start,
      length,
      ...(takesArguments === undefined || hasParentheses ? {} : callOf(name, takesArguments)),
    }));
    return { targets } satisfies Dap.CompletionsResponse['body'];
  },
} satisfies Handlers;
