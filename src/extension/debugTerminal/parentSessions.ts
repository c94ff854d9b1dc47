// The session under which a terminal's JVMs stand. It lasts only while there are any, so that an idle terminal leaves F5 alone.
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { NO_RESTART } from '../../target/debugTerminal/handover';
import { Deferred, ended } from '../../util/async';
import { TERMINAL_NAME, TERMINAL_TYPE } from '../contributions/debugTerminal';
import { offer } from '../showError';

const CAPABILITIES: Dap.Capabilities = { supportsRestartRequest: true, supportTerminateDebuggee: true };

class Parent implements vscode.DebugAdapter {
  readonly started = new Deferred<vscode.DebugSession | undefined>();
  private readonly children = new Set<vscode.DebugSession>();
  /** The children that are on their way. */
  expected = 0;
  session: vscode.DebugSession | undefined;
  isOver = false;
  private sequence = 0;
  private readonly sent = new vscode.EventEmitter<object>();
  readonly onDidSendMessage = this.sent.event;

  /** It never says `initialized`, so it gets no breakpoints, and shows none as unverified. */
  handleMessage({ seq, command, arguments: args }: Dap.DisconnectRequest): void {
    const answer = (more?: object): void =>
      this.send({ type: 'response', request_seq: seq, command, success: true, ...more });
    switch (command) {
      case 'initialize':
        return answer({ body: CAPABILITIES });
      case 'threads':
        return answer({ body: { threads: [] } });
      case 'attach':
        return answer();
      case 'restart':
        offer('Information', NO_RESTART);
        return answer();
      case 'disconnect':
        // A child that is ending by itself does not answer.
        return void ended(this.endChildren(args?.terminateDebuggee)).then(() => answer());
      default:
        return answer({ success: false, message: 'Select a JVM in the Call Stack first.' });
    }
  }

  add(child: vscode.DebugSession): void {
    this.children.add(child);
    this.rename();
  }

  remove(child: vscode.DebugSession): void {
    this.children.delete(child);
    this.rename();
    this.endIfIdle();
  }

  endIfIdle(): void {
    if (this.isOver || this.expected > 0 || this.children.size > 0) return;
    this.isOver = true;
    this.send({ type: 'event', event: 'terminated' });
  }

  dispose(): void {
    this.isOver = true;
  }

  /** VS Code makes one row of a parent and its only child, and may label that as the parent. */
  private rename(): void {
    const [first, second] = this.children;
    if (this.session && first) this.session.name = second ? TERMINAL_NAME : first.name;
  }

  /** Without their parent they would have no row. */
  private async endChildren(terminateDebuggee = false): Promise<void> {
    this.isOver = true;
    await Promise.all([...this.children].map((child) => child.customRequest('disconnect', { terminateDebuggee })));
  }

  private send(message: object): void {
    this.sent.fire({ ...message, seq: ++this.sequence });
  }
}

export class ParentSessions implements vscode.Disposable {
  private readonly byTerminal = new Map<string, Parent>();
  private readonly byId = new Map<unknown, Parent>();
  private count = 0;
  private readonly subscriptions = vscode.Disposable.from(
    vscode.debug.registerDebugAdapterDescriptorFactory(TERMINAL_TYPE, {
      createDebugAdapterDescriptor: (session) => {
        const parent = this.parentIn(session);
        if (parent) parent.session = session;
        return parent && new vscode.DebugAdapterInlineImplementation(parent);
      },
    }),
    vscode.debug.onDidStartDebugSession((session) => this.parentIn(session.parentSession)?.add(session)),
    vscode.debug.onDidTerminateDebugSession((session) => {
      this.byId.delete(session.configuration.__parent);
      this.parentIn(session.parentSession)?.remove(session);
    }),
  );

  /** `start` gets undefined if the editor has refused a parent. */
  async under(terminal: string, start: (parent: vscode.DebugSession | undefined) => Thenable<unknown>): Promise<void> {
    const known = this.byTerminal.get(terminal);
    const parent = known && !known.isOver ? known : this.startFor(terminal);
    parent.expected++;
    try {
      await start(await parent.started.promise);
    } finally {
      parent.expected--;
      parent.endIfIdle();
    }
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private parentIn(session: vscode.DebugSession | undefined): Parent | undefined {
    return this.byId.get(session?.configuration.__parent);
  }

  private startFor(terminal: string): Parent {
    const [parent, id] = [new Parent(), ++this.count];
    this.byTerminal.set(terminal, parent);
    this.byId.set(id, parent);
    const configuration = { type: TERMINAL_TYPE, request: 'attach', name: TERMINAL_NAME, __parent: id };
    vscode.debug
      .startDebugging(
        undefined,
        { ...configuration, internalConsoleOptions: 'neverOpen' },
        { suppressSaveBeforeStart: true, suppressDebugView: true },
      )
      .then((isStarted) => parent.started.resolve(isStarted ? parent.session : undefined), parent.started.reject);
    return parent;
  }
}
