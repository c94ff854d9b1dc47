import { ExpressionThrew } from '../../debug/expressions';
import { explainedIn } from '../../debug/stack/hopFrames';
import { hasOwnToString } from '../../debug/values/children';
import { Inspector } from '../../debug/values/inspector';
import { isAwaitingLoad } from '../../debug/values/proxies/loadRows';
import { stringLiteral } from '../../java/literals';
import { typedName } from '../../java/source/sourceHeader';
import { ifCannotRun } from '../../jdwp/errors';
import { asObject, type Value } from '../../jdwp/values';
import { UserError } from '../../util/errors';
import { isPresent } from '../../vm/heap/pastHeap';
import type { Evaluated, FrameRef, Look, Offers, Parent, Variable } from '../results';
import type { Session, SessionCall } from '../session';
import { anyPositionIn, positionIn } from './positions';
import { variableOf } from './variables';

const CONSOLE_TEXT_LIMIT = 100_000;

export interface Question {
  readonly text: string;
  readonly frame: FrameRef | undefined;
  /**
   * `console` also takes commands, and `hover` changes nothing. `clipboard` gives the whole text. What an expression
   * throws is the result for `console` and `watch`, and a failure for the others.
   */
  readonly purpose: 'console' | 'watch' | 'hover' | 'clipboard' | 'other';
  readonly hex?: boolean;
}

function isCommand(text: string): boolean {
  return text.trimStart().startsWith(':');
}

/** Copy Value: all of a string, and what the program would print for anything else. */
async function wholeText(inspector: Inspector, value: Value): Promise<string | undefined> {
  const object = asObject(value);
  // The preview has the mark.
  if (!object || isPresent(value)) return undefined;
  const { strings } = inspector.reader.vm;
  if (object.tag === 's') return strings.whole(object);
  // Its toString() would load it.
  if (await isAwaitingLoad(inspector.reader, object)) return undefined;
  const type = await inspector.reader.typeOf(object);
  const elementType = object.tag === '[' ? (await type.signature()).slice(1) : undefined;
  if (!elementType && !(await hasOwnToString(type))) return undefined;
  const code = !elementType
    ? '$value.toString()'
    : `java.util.Arrays.${elementType.length > 1 ? 'deepToString' : 'toString'}($value)`;
  const text = asObject(await inspector.evaluateOn(object, code, { $value: value }).catch(ifCannotRun));
  return text && !isPresent(text) ? strings.whole(text) : undefined;
}

export async function evaluate(call: SessionCall, question: Question): Promise<Evaluated> {
  const { session, signal } = call;
  const { text, frame, purpose, hex } = question;
  const isConsole = purpose === 'console';
  const heap = session.run?.debuggee?.vm.heap;
  const changes = heap?.changes;
  if (session.snapshot && frame?.lifetime.aborted) throw session.gone('frame');
  if (session.snapshot && isConsole) {
    const { snapshot } = session;
    const { profile } = await import('./profile');
    return { text: await snapshot.command({ profile: profile.bind(undefined, call) }, text, frame) };
  }
  const result = await (isConsole && isCommand(text)
    ? (await import('./commands')).evaluateCommand(call, text, await anyPositionIn(session, frame))
    : evaluateJava(session, question, { signal, hex }));
  if (isConsole && heap?.changes !== changes) call.afterwards(() => session.client.outdated('variables'));
  return result;
}

async function evaluateJava(session: Session, { text, frame, purpose }: Question, look: Look): Promise<Evaluated> {
  const { debuggee } = session;
  const position = await positionIn(session, frame);
  const use = purpose === 'console' || purpose === 'hover' ? purpose : 'watch';
  let value: Value;
  try {
    value = await debuggee.expressions.atStop(position.stop, position.frame, text, use, look.signal);
  } catch (error) {
    if (!(error instanceof ExpressionThrew)) throw explainedIn(position.frame, error);
    // A failure cannot be expanded.
    if (purpose !== 'console' && purpose !== 'watch') throw error;
    const row = { name: '', value: error.exception, text: error.message };
    return { ...(await variableOf(debuggee, position, row, look)), hasThrown: true };
  }
  if (value.tag === 'V') return { text: '' };
  const shown = await variableOf(debuggee, position, { name: '', value, expression: text.trim() }, look);
  if (purpose === 'clipboard')
    return {
      ...shown,
      text: (await wholeText(new Inspector(debuggee, position.stop, look.signal), value)) ?? shown.text,
    };
  if (purpose !== 'console' || value.tag !== 's' || isPresent(value)) return shown;
  const excerpt = await debuggee.vm.strings.excerpt(value, CONSOLE_TEXT_LIMIT);
  return excerpt.length <= CONSOLE_TEXT_LIMIT ? { ...shown, text: stringLiteral(excerpt.text) } : shown;
}

export async function setExpression(
  session: Session,
  { expression, text, frame }: { expression: string; text: string; frame: FrameRef | undefined },
  look: Look,
): Promise<Variable> {
  const { debuggee } = session;
  debuggee.history.requirePresent('A value cannot be set');
  const position = await positionIn(session, frame);
  const assignment = `${expression} =\n${text}`;
  const value = await debuggee.expressions
    .atStop(position.stop, position.frame, assignment, 'watch', look.signal)
    .catch((error: unknown) => {
      throw explainedIn(position.frame, error);
    });
  return variableOf(debuggee, position, { name: '', value, expression }, look);
}

/** `before` is the input up to the cursor. */
export async function completions(call: SessionCall, before: string, frame: FrameRef | undefined): Promise<Offers> {
  const { session, signal } = call;
  if (session.snapshot) return session.snapshot.offers(before);
  const position = await anyPositionIn(session, frame);
  if (isCommand(before)) return (await import('./commands')).commandOffers(call, before, position);
  if (!position) return { found: [] };
  const found = await session.debuggee.expressions.completions(position.stop, position.frame, before, signal);
  return { found, length: typedName(before).length };
}

/** How a command names the object that a variable holds. */
export async function objectIdOf(parent: Parent, name: string, signal: AbortSignal): Promise<string> {
  const value = (await parent.row?.(name, signal))?.value;
  const object = value instanceof Error ? undefined : asObject(value);
  if (!object) throw new UserError('This variable holds no object. Choose one that does.');
  return `@${object.value}`;
}
