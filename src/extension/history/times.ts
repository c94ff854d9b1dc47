// Which sessions record, and which of them show the past.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import type { BodyOf } from '../../dap/protocol/customRequests';
import { DEBUG_TYPE } from '../contributions/contribution';
import type { PastStop } from '../adapter/pastStops';

/** `detail` tells why the stop is there. */
type Place = Pick<Dap.StackFrame, 'source' | 'line'> & { readonly detail?: string };

const times = new WeakMap<vscode.DebugSession, SessionTime>();
const changed = new vscode.EventEmitter<vscode.DebugSession>();

export const onDidChangeTime = changed.event;

class SessionTime implements vscode.DebugAdapterTracker {
  records = false;
  isPast = false;
  /** By frame id, while the past is shown. The editor tells an extension only the id of the frame with the focus. */
  readonly places = new Map<number, Place>();

  private stop: PastStop | undefined;
  /** The requests whose first frame is that of the stop. */
  private readonly fromTop = new Set<number>();

  constructor(private readonly session: vscode.DebugSession) {
    times.set(session, this);
  }

  onWillReceiveMessage({ seq, command, arguments: args }: Dap.Request): void {
    if (!this.isPast || command !== 'stackTrace') return;
    const { threadId, startFrame } = args as Dap.StackTraceArguments;
    if (threadId === this.stop?.threadId && !startFrame) this.fromTop.add(seq);
  }

  onDidSendMessage(message: Partial<Dap.Event & Dap.Response>): void {
    const { event, command, success } = message;
    if (event === 'past') this.isPast = (message.body as BodyOf<'past'>).isPast;
    else if (event === 'capabilities')
      this.records = (message as Dap.CapabilitiesEvent).body.capabilities.supportsStepBack ?? this.records;
    else if (event === 'stopped' && this.isPast) {
      this.stop = message.body as PastStop;
      this.places.clear();
    } else if (command === 'stackTrace' && success && this.isPast) this.note(message as Dap.StackTraceResponse);
    else return;
    changed.fire(this.session);
  }

  private note({ request_seq: seq, body }: Dap.StackTraceResponse): void {
    const detail = this.fromTop.delete(seq) ? this.stop?.detail : undefined;
    body.stackFrames.forEach(({ id, source, line }, at) =>
      this.places.set(id, { source, line, detail: at === 0 ? detail : undefined }),
    );
  }

  onWillStopSession(): void {
    if (!this.records) return;
    this.records = this.isPast = false;
    changed.fire(this.session);
  }
}

export function timeOf(
  session: vscode.DebugSession | undefined,
): { readonly records: boolean; readonly isPast: boolean; readonly places: ReadonlyMap<number, Place> } | undefined {
  return session && times.get(session);
}

export function trackTimes(): vscode.Disposable {
  const createDebugAdapterTracker = (session: vscode.DebugSession): SessionTime => new SessionTime(session);
  return vscode.debug.registerDebugAdapterTrackerFactory(DEBUG_TYPE, { createDebugAdapterTracker });
}
