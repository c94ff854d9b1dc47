// The tools, for any place that offers them.
import { isObject, readTable } from '../config/option';
import { ifVmGone } from '../jdwp/errors';
import { abortable } from '../util/async';
import { Cancelled, UserError } from '../util/errors';
import { mistakeText } from './answers/mistakes';
import { headed } from './answers/standing';
import { Call } from './call';
import type { Host } from './host';
import { toolsFor, type Tool } from './offer/definitions';
import {
  PARAMETERS,
  refuseUnknown,
  START_SECONDS,
  WAIT_SECONDS,
  type Arguments,
  type ToolName,
} from './offer/parameters';
import type { Program } from './programs/program';
import { Programs } from './programs/programs';
import { setBreakpoints } from './tools/breakpoints';
import { command, secondsFor } from './tools/commands';
import { listJvmsAndSessions } from './tools/jvms';
import { evaluateExpression, stack, variables } from './tools/looking';
import { continueProgram, stepThread } from './tools/running';
import { start, stop } from './tools/starting';

export interface Answer {
  readonly text: string;
  readonly isError: boolean;
}

export interface Caller {
  readonly signal: AbortSignal;
  /** Says what the call is busy with. */
  readonly report: (progress: string) => void;
}

/** Beyond its time limit, a call still has to read what it reports. */
const READING_SECONDS = 10;
/** A configuration that is copied from launch.json has these. */
const OF_THE_EDITOR = ['type', 'request', 'name'];

type Handler<Name extends ToolName> = (
  call: Call,
  args: Arguments<Name>,
  attributes: Record<string, unknown>,
) => Promise<string>;

const HANDLERS: { readonly [Name in ToolName]: Handler<Name> } = {
  launch: (call, args, attributes) => start(call, 'launch', args, attributes),
  attach: (call, args, attributes) => start(call, 'attach', args, attributes),
  set_breakpoints: setBreakpoints,
  continue: continueProgram,
  step: stepThread,
  evaluate: evaluateExpression,
  stack,
  variables,
  command,
  stop,
  list_jvms: listJvmsAndSessions,
};

function argumentsOf(tool: Tool, given: unknown): [args: Record<string, unknown>, attributes: Record<string, unknown>] {
  const { name, parameters, attributes, required = [] } = tool;
  const all = isObject(given) ? given : {};
  refuseUnknown(all, [...Object.keys({ ...parameters, ...attributes }), ...(attributes ? OF_THE_EDITOR : [])], name);
  const args: Record<string, unknown> = readTable(parameters, all);
  const missing = required.find((key) => args[key] === undefined);
  if (missing) throw new UserError(`${name} needs "${missing}".`, 'badRequest');
  const rest = Object.entries(all).filter(([key, value]) => !(key in parameters) && value !== null && value !== '');
  return [args, Object.fromEntries(rest)];
}

export class Toolbox {
  private readonly programs = new Programs(this.host);
  private readonly tools = toolsFor(this.host.isReadOnly);
  private readonly closing = new AbortController();

  constructor(private readonly host: Host) {}

  /** It never rejects: a mistake or a failure is an answer too. */
  async call(name: string, given: unknown, { signal, report }: Caller): Promise<Answer> {
    let call: Call | undefined;
    let timer: NodeJS.Timeout | undefined;
    const givenUp = new AbortController();
    const cancel = (): void => givenUp.abort(new Cancelled('Cancelled.'));
    const cancelling = AbortSignal.any([signal, this.closing.signal]);
    cancelling.addEventListener('abort', cancel);
    try {
      if (cancelling.aborted) throw new Cancelled('Cancelled.');
      const tool = this.tools.find((each) => each.name === name);
      if (!tool) throw new UserError(`There is no tool "${name}" here.`, 'badRequest');
      const [args, attributes] = argumentsOf(tool, given);
      const seconds = (args.waitSeconds as number | undefined) ?? WAIT_SECONDS + secondsFor(args.command);
      const patience = seconds + READING_SECONDS + (tool.attributes ? START_SECONDS : 0);
      const silence = new UserError(
        `The JVM has not answered for ${patience} s. It may be frozen or cut off. Try again, or call stop.`,
      );
      timer = setTimeout(() => givenUp.abort(silence), patience * 1000);
      call = new Call(this.host, this.programs, givenUp.signal, seconds, report);
      const handler = HANDLERS[tool.name] as (call: Call, args: object, attributes: object) => Promise<string>;
      return {
        text: this.named(await abortable(handler(call, args, attributes), givenUp.signal), call),
        isError: false,
      };
    } catch (error) {
      return { text: this.named(await mistakeText(error, call), call), isError: true };
    } finally {
      clearTimeout(timer);
      cancelling.removeEventListener('abort', cancel);
    }
  }

  /** The session that a call with these arguments would be about. */
  sessionFor(given: unknown): Program | undefined {
    return this.programs.find(readTable(PARAMETERS.stop, given).session);
  }

  /** Where a call could have meant another session, its answer says which it took. */
  private named(text: string, call: Call | undefined): string {
    const program = call?.program;
    if (!program || this.programs.open.every((each) => each === program)) return text;
    return text.split('\n').some((line) => line.startsWith(headed(program, ''))) ? text : headed(program, text);
  }

  /** The client has gone: launched programs are ended, and attached ones run on. */
  async close(): Promise<void> {
    this.closing.abort();
    await Promise.all(this.programs.open.map(({ watched }) => watched.end().catch(ifVmGone)));
  }
}
