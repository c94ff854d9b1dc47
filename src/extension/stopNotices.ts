// Why the program stops, stands still or runs past a breakpoint, where nothing else on the screen would tell.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { BodyOf } from '../dap/protocol/customRequests';
import { DEBUG_TYPE } from './contributions/contribution';
import { hasAgent, request } from './sessions';
import { offer, type Buttons } from './showError';

/** After this long, a step may be waiting for the thread that has stopped. */
const LONG_STEP_MS = 2000;
const STEPS = ['next', 'stepIn', 'stepOut'];

function tellOfCarriers(session: vscode.DebugSession, { threadIds, message }: BodyOf<'carriersHeld'>): void {
  const free = (threadId?: number): Promise<void> => request(session, 'freeCarriers', { threadId });
  const buttons: Buttons =
    threadIds.length > 1
      ? { 'Continue Them': free, 'Continue the Others': () => free(vscode.debug.activeStackItem?.threadId) }
      : { 'Continue It': free };
  offer('Warning', message, buttons);
}

/** Their mark is hollow only until the program ends, which may be at once. */
function tellOfRefusals(asked: Dap.SetBreakpointsArguments, { body }: Dap.SetBreakpointsResponse): void {
  asked.breakpoints?.forEach(({ line, condition, hitCondition, logMessage }, at) => {
    const { reason, message, source } = body.breakpoints[at] ?? {};
    // One that has a source failed for its place.
    if (reason === 'failed' && !source && (condition || hitCondition || logMessage))
      offer('Warning', `The breakpoint at ${asked.source.name}:${line} is not set. ${message}`);
  });
}

class StopNotices implements vscode.DebugAdapterTracker {
  private readonly firstBreakpoints = new Map<number, Dap.SetBreakpointsArguments>();
  private isConfigured = false;
  private stepping: number | undefined;
  private longStep: NodeJS.Timeout | undefined;

  constructor(private readonly session: vscode.DebugSession) {}

  onWillReceiveMessage({ seq, command, arguments: args }: Dap.Request): void {
    this.isConfigured ||= command === 'configurationDone';
    if (command === 'setBreakpoints' && !this.isConfigured && hasAgent(this.session))
      this.firstBreakpoints.set(seq, args as Dap.SetBreakpointsArguments);
    if (STEPS.includes(command) || command === 'continue') this.endStep();
    if (STEPS.includes(command)) this.stepping = (args as Dap.NextArguments).threadId;
  }

  onDidSendMessage(message: Partial<Dap.Event & Dap.Response>): void {
    const asked = message.success && this.firstBreakpoints.get(message.request_seq ?? 0);
    if (asked) tellOfRefusals(asked, message as Dap.SetBreakpointsResponse);
    if (message.event === 'carriersHeld') tellOfCarriers(this.session, message.body as BodyOf<'carriersHeld'>);
    if (message.event === 'stopped') this.stopped(message.body as Dap.StoppedEvent['body']);
    if (message.event === 'continued') this.endStep();
    // A step from a thread's last line ends with the thread.
    if (message.event === 'thread' && (message.body as Dap.ThreadEvent['body']).threadId === this.stepping)
      this.endStep();
  }

  onWillStopSession(): void {
    this.endStep();
  }

  private stopped({
    reason,
    threadId,
    text,
    description,
    hitBreakpointIds,
    preserveFocusHint,
  }: Dap.StoppedEvent['body']): void {
    // A breakpoint has more to say than its description only when its condition has failed.
    if (hitBreakpointIds && reason !== 'exception' && text && text !== description) offer('Warning', text);
    if (!preserveFocusHint || threadId === this.stepping) return this.endStep();
    if (this.stepping === undefined) return;
    this.longStep ??= setTimeout(() => {
      // To pause a thread that has stopped is to be told of its stop again.
      const show = (): Promise<unknown> => request(this.session, 'pause', { threadId });
      offer('Information', 'Another thread has stopped, and the step may be waiting for it.', { 'Show Thread': show });
    }, LONG_STEP_MS);
  }

  private endStep(): void {
    clearTimeout(this.longStep);
    this.stepping = this.longStep = undefined;
  }
}

export function registerStopNotices(): vscode.Disposable[] {
  const createDebugAdapterTracker = (session: vscode.DebugSession): StopNotices => new StopNotices(session);
  return [vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, { createDebugAdapterTracker })];
}
