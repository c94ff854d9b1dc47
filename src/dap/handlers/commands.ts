import { threadName } from '../../debug/lockNames';
import { escapeUnprintable } from '../../java/literals';
import { asObject } from '../../jdwp/values';
import { UserError } from '../../util/errors';
import type { Adapter } from '../adapter';
import type { CommandRequests } from '../custom/commands';
import type { Handlers } from '../handler';
import { evaluationHandlers } from './evaluation';

type Arguments<Name extends keyof CommandRequests> = CommandRequests[Name]['arguments'];
type Body<Name extends keyof CommandRequests> = Promise<CommandRequests[Name]['body']>;

function idOf(adapter: Adapter, { variablesReference, name }: { variablesReference: number; name: string }): string {
  const rows = [...adapter.parents.get(variablesReference).item.shown.values()];
  const value = rows.find((row) => escapeUnprintable(row.name) === name)?.value;
  const object = value instanceof Error ? undefined : asObject(value);
  if (!object) throw new UserError('This variable holds no object. Choose one that does.');
  return `@${object.value}`;
}

export const commandHandlers = {
  async threadDump(_: object, { adapter }): Body<'threadDump'> {
    const { threadDump } = await import('../../diagnostics/locks/threadDump');
    return { text: await threadDump(adapter.debuggee) };
  },

  async classHistogram(_: object, { adapter }): Body<'classHistogram'> {
    const { classHistogram } = await import('../../diagnostics/heap/histogram');
    return { classes: await classHistogram(adapter.debuggee) };
  },

  async showCommand({ command, frameId, variable }: Arguments<'showCommand'>, context): Promise<void> {
    const { adapter } = context;
    if (!command.startsWith(':')) throw new UserError('"command" must be a console command, such as ":threads".');
    const expression = variable ? `${command} ${idOf(adapter, variable)}` : command;
    const { result, variablesReference } = await evaluationHandlers.evaluate(
      { expression, frameId, context: 'repl' },
      context,
    );
    if (variablesReference === 0) return adapter.client.say(result);
    // An editor shows the children of an output's reference without their names, so the result is the only child.
    const { stop, item } = adapter.parents.get(variablesReference);
    const children = { rows: () => Promise.resolve([{ name: 'result', text: result, children: item.children }]) };
    const wrapper = adapter.parents.add(stop, { children, frame: item.frame, shown: new Map() });
    adapter.client.wire.event('output', { category: 'console', output: '', variablesReference: wrapper });
  },

  async frameInfo({ frameId }: Arguments<'frameInfo'>, { adapter }): Body<'frameInfo'> {
    const { item: frame } = adapter.frames.get(frameId);
    const { vm, id } = frame.thread;
    const { placeAt } = await import('../../diagnostics/locks/places');
    const [name, { className, methodName, fileName, line, bci }] = await Promise.all([
      threadName(vm, id),
      placeAt(vm, frame.location),
    ]);
    return { threadName: name, className, methodName, fileName, line, bci };
  },
} satisfies Handlers;
