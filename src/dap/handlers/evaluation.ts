import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { ExpressionThrew } from '../../debug/expressions';
import type { Stop } from '../../debug/stop';
import { Inspector } from '../../debug/values/inspector';
import { stringLiteral } from '../../java/literals';
import { asObject, type Value } from '../../jdwp/values';
import { ignore, UserError } from '../../util/errors';
import type { Frame } from '../../vm/threads/frame';
import type { Adapter } from '../adapter';
import type { Handlers } from '../handler';
import { newValue, toVariable } from './variables';

const CONSOLE_TEXT_LIMIT = 100_000;

/** Without a frame, the top one of the thread that stopped last. */
async function placeOf(frameId: number | undefined, adapter: Adapter): Promise<{ stop: Stop; frame: Frame }> {
  if (frameId !== undefined && frameId !== null) {
    const { stop, item } = adapter.frames.get(frameId);
    return { stop, frame: item };
  }
  const stop = adapter.debuggee.stops.all.findLast(({ cause }) => cause);
  if (!stop) throw new UserError('The program is running. Pause it, or stop at a breakpoint, to evaluate.');
  return { stop, frame: await stop.thread.frame(0) };
}

/** Many commands need no frame, and an editor may name one whose thread has just resumed. */
function commandPlace(
  frameId: number | undefined,
  adapter: Adapter,
): Promise<{ stop: Stop; frame: Frame } | undefined> {
  return placeOf(frameId, adapter).catch(ignore);
}

function isCommand(text: string): boolean {
  return text.trimStart().startsWith(':');
}

/** Copy Value: all of a string, and what the program would print for anything else. */
async function wholeText(inspector: Inspector, value: Value): Promise<string | undefined> {
  const object = asObject(value);
  if (!object) return undefined;
  const { strings } = inspector.reader.vm;
  if (object.tag === 's') return strings.whole(object);
  const elementType =
    object.tag === '[' ? (await (await inspector.reader.typeOf(object)).signature()).slice(1) : undefined;
  if (!elementType && !(await inspector.hasOwnToString(object))) return undefined;
  const code = !elementType
    ? '$value.toString()'
    : `java.util.Arrays.${elementType.length > 1 ? 'deepToString' : 'toString'}($value)`;
  const text = asObject(await inspector.evaluateOn(object, code, { $value: value }).catch(ignore));
  return text && strings.whole(text);
}

export const evaluationHandlers = {
  async evaluate(
    { expression, frameId, context, format }: Dap.EvaluateArguments,
    request,
  ): Promise<Dap.EvaluateResponse['body']> {
    const { adapter, signal } = request;
    const isConsole = context === 'repl';
    if (isConsole && isCommand(expression))
      return (await import('../commandHost')).evaluateCommand(
        expression,
        await commandPlace(frameId, adapter),
        request,
      );
    const { debuggee } = adapter;
    const { stop, frame } = await placeOf(frameId, adapter);
    const changes = debuggee.vm.heap.changes;
    const outcome = await debuggee.expressions
      .atStop(stop, frame, expression, isConsole ? 'console' : context === 'hover' ? 'hover' : 'watch', signal)
      .catch((error: unknown) => {
        // An error response cannot be expanded.
        if (error instanceof ExpressionThrew && (isConsole || context === 'watch')) return error;
        throw error;
      });
    if (isConsole && debuggee.vm.heap.changes !== changes)
      request.afterResponse(() => adapter.client.invalidate(['variables']));

    const inspector = new Inspector(debuggee, stop, signal, format?.hex);
    if (outcome instanceof ExpressionThrew) {
      const { value: result, ...rest } = await toVariable(adapter, inspector, frame, {
        name: '',
        value: outcome.exception,
        text: outcome.message,
      });
      return {
        result,
        type: rest.type,
        variablesReference: rest.variablesReference,
        presentationHint: { attributes: ['readOnly', 'failedEvaluation'] },
      };
    }
    if (outcome.tag === 'V') return { result: '', variablesReference: 0 };
    const { value, type, variablesReference, indexedVariables, namedVariables } = await toVariable(
      adapter,
      inspector,
      frame,
      { name: '', value: outcome, expression: expression.trim() },
    );
    const whole = context === 'clipboard' ? await wholeText(inspector, outcome) : undefined;
    const excerpt =
      isConsole && outcome.tag === 's' ? await debuggee.vm.strings.excerpt(outcome, CONSOLE_TEXT_LIMIT) : undefined;
    const longer = excerpt && excerpt.length <= CONSOLE_TEXT_LIMIT ? stringLiteral(excerpt.text) : undefined;
    return { result: whole ?? longer ?? value, type, variablesReference, indexedVariables, namedVariables };
  },

  async setExpression({ expression, value, frameId, format }: Dap.SetExpressionArguments, { adapter, signal }) {
    const { stop, frame } = await placeOf(frameId, adapter);
    const stored = await adapter.debuggee.expressions.atStop(stop, frame, `${expression} =\n${value}`, 'watch', signal);
    const inspector = new Inspector(adapter.debuggee, stop, signal, format?.hex);
    return newValue(await toVariable(adapter, inspector, frame, { name: '', value: stored, expression }));
  },

  async completions({ text, column, line, frameId }: Dap.CompletionsArguments, request) {
    const { adapter, signal } = request;
    const { client } = adapter;
    const place = await commandPlace(frameId, adapter);
    const lines = text.split('\n').slice(0, line === undefined ? 1 : client.ownLine(line));
    const before = [...lines.slice(0, -1), lines.at(-1)?.slice(0, client.ownColumn(column) - 1)].join('\n');
    if (isCommand(before))
      return { targets: await (await import('../commandHost')).commandCompletions(before, place, request) };
    if (!place) return { targets: [] };
    const found = await adapter.debuggee.expressions.completions(place.stop, place.frame, before, signal);
    return {
      targets: found.map(({ name, kind, detail }): Dap.CompletionItem => ({ label: name, type: kind, detail })),
    };
  },
} satisfies Handlers;
