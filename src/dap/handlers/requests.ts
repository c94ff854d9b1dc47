import type { Session } from '../../session/session';
import { UserError } from '../../util/errors';
import { CUSTOM_REQUESTS, type Described } from '../protocol/customRequests';
import { checkedArguments } from '../protocol/shapes';
import { STANDARD_ARGUMENTS } from '../protocol/standardRequests';
import { breakpointHandlers } from './breakpoints';
import { codeHandlers } from './code';
import { customHandlers } from './custom';
import { evaluationHandlers } from './evaluation';
import { executionHandlers } from './execution';
import type { Handler, Handlers } from './handler';
import { lifecycleHandlers } from './lifecycle';
import { stackHandlers } from './stack';
import { variableHandlers } from './variables';

const HANDLERS: Handlers = {
  ...lifecycleHandlers,
  ...breakpointHandlers,
  ...executionHandlers,
  ...stackHandlers,
  ...variableHandlers,
  ...evaluationHandlers,
  ...codeHandlers,
  ...customHandlers,
};

const DESCRIBED: Readonly<Record<string, Described>> = CUSTOM_REQUESTS;

/** What a snapshot answers. Its refusal of the others says more than a complaint about their arguments would. */
const IN_SNAPSHOTS = new Set([
  ...Object.keys(lifecycleHandlers),
  ...Object.keys(breakpointHandlers).filter((name) => name.startsWith('set')),
  ...'continue continueAll pause threads threadDump stackTrace scopes variables'.split(' '),
  ...'evaluate completions source downloadSources updateSettings finishProfile'.split(' '),
]);

export function handlerOf(command: string, { snapshot }: Session): Handler {
  const handler = Object.hasOwn(HANDLERS, command) ? HANDLERS[command] : undefined;
  if (!handler) throw new UserError(`JVM Debug has no request "${command}".`, 'badRequest');
  if (snapshot && !IN_SNAPSHOTS.has(command)) throw snapshot.refusal();
  return handler;
}

export function argumentsOf(command: string, given: unknown): object {
  return checkedArguments(command, STANDARD_ARGUMENTS[command] ?? DESCRIBED[command]?.arguments ?? {}, given);
}
