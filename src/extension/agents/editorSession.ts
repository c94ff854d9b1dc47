import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import type * as vscode from 'vscode';
import type { DapConnection } from '../../dap/connection';
import { errorCodeOf } from '../../dap/protocol/errorIds';
import type { WantedBreakpoint, Watched } from '../../mcp/host';
import { Journal } from '../../mcp/programs/journal';
import { Deferred, ended, settlesWithin } from '../../util/async';
import { required, UserError } from '../../util/errors';
import type { AdapterWatcher } from '../adapter/watcher';
import { dropColumns, placeBreakpoints } from './toolBreakpoints';

/** The attribute by which a session is known as the one that a tool waits for. */
export const TOOL_MARK = '__tool';
/** For the editor to take an ended session off the screen. */
const CLOSING_MS = 2000;
const NOT_SENT =
  'The editor has not passed on some of your breakpoints. Its breakpoints are deactivated, or the session runs without debugging.';

/** By their marks. Each is told of its session once the adapter has the launch or attach. */
export const awaitedSessions = new Map<unknown, (session: EditorSession) => void>();
/** Those that have started and not ended, oldest first. */
export const editorSessions = new Set<EditorSession>();

/** A session on screen, as the tools see it. */
export class EditorSession implements Watched, AdapterWatcher {
  readonly journal = new Journal();
  /** Only for a session that a tool has started: the editor has sent its own breakpoints, or the start has failed. */
  readonly configured = new Deferred();
  private readonly announce = awaitedSessions.get(this.shown.configuration[TOOL_MARK]);
  private readonly closed = new Deferred();
  private connection: DapConnection | undefined;
  private heldBack: (() => void) | undefined;
  private isOver = false;

  constructor(readonly shown: vscode.DebugSession) {}

  get name(): string {
    return this.shown.name;
  }

  get session(): Watched['session'] {
    return required(this.connection, 'connection').session;
  }

  get isUsers(): boolean {
    return !this.announce;
  }

  connect(connection: DapConnection): void {
    this.connection = connection;
  }

  receive({ type, command, arguments: args }: Partial<Dap.Request>, pass: () => void): void {
    if (type !== 'request') return pass();
    if (command === 'configurationDone' && this.announce && !this.isOver) {
      this.heldBack = pass;
      return this.configured.resolve();
    }
    if (command === 'setBreakpoints') dropColumns(args as Dap.SetBreakpointsArguments);
    if (command === 'restart') this.journal.restarted();
    pass();
    if (command === 'launch' || command === 'attach') this.announce?.(this);
  }

  willSend(message: Partial<Dap.ErrorResponse & Dap.Event>): void {
    const { event, command, success } = message;
    if (event === 'terminated') this.finish();
    if (command !== 'launch' && command !== 'attach') return;
    if (success) return void (this.isOver || editorSessions.add(this));
    if (!this.announce) return;
    const failure = message as Dap.ErrorResponse;
    this.configured.reject(new UserError(failure.message, errorCodeOf(failure)));
    // The tool's answer has it, and a dialog would wait for a user who has started nothing.
    Object.assign(failure.body.error ?? {}, { showUser: false });
  }

  /** Lets the program run. */
  proceed(): void {
    const { heldBack } = this;
    this.heldBack = undefined;
    heldBack?.();
  }

  async setBreakpoints(wanted: readonly WantedBreakpoint[]): Promise<void> {
    if (this.isOver) return;
    placeBreakpoints(this, wanted);
    // The editor does not say when it has sent them, or that it will not. But it keeps its requests in order.
    await this.request('cancel');
    const { breakpoints } = this.session;
    await breakpoints.settled();
    if (!this.isOver && breakpoints.all.length < wanted.length) this.journal.warn(NOT_SENT);
  }

  async end(): Promise<void> {
    // By way of the editor, so that the Testing view does not take it for a crash.
    await this.request('disconnect');
    await settlesWithin(this.closed.promise, CLOSING_MS);
  }

  dispose(): void {
    this.finish();
    this.journal.terminated();
    this.closed.resolve();
  }

  /** These fail only if the session is over, which is no failure here. */
  private request(command: 'cancel' | 'disconnect'): Promise<void> {
    return Promise.race([ended(Promise.resolve(this.shown.customRequest(command, {}))), this.closed.promise]);
  }

  private finish(): void {
    this.isOver = true;
    editorSessions.delete(this);
    placeBreakpoints(this, []);
    this.configured.resolve();
    this.proceed();
  }
}
