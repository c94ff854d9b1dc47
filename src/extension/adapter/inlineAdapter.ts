import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import * as vscode from 'vscode';
import { DapConnection } from '../../dap/connection';
import type { BodyOf, SourceTraits } from '../../dap/protocol/customRequests';
import { NO_RESTART } from '../../target/debugTerminal/handover';
import { exitText } from '../../target/program';
import { unexpected } from '../../util/failures';
import { offer } from '../showError';
import { openDebugViewFor } from './debugView';
import { PastStops } from './pastStops';
import { ProgressNotices } from './progressNotices';
import type { AdapterWatcher } from './watcher';

type Message = Dap.ProtocolMessage & Partial<Dap.Event & Dap.Request>;

const TRAITS: SourceTraits = { supportsSourceUris: true };
const RESPONSE_TO_NOTHING: Dap.Response = { type: 'response', seq: 0, request_seq: 0, command: '', success: true };

/** The adapter inside the extension host, with what this extension adds to VS Code's handling of its messages. */
export class InlineAdapter implements vscode.DebugAdapter {
  private readonly connection = new DapConnection(undefined, this.watcher?.journal);
  private readonly sent = new vscode.EventEmitter<Message>();
  private readonly notices = new ProgressNotices((progressId) => this.connection.cancel({ progressId }));
  private readonly pastStops = new PastStops();
  /** Set while messages wait for the editor to be ready for the first of them. */
  private waiting: Message[] | undefined;
  private hasJustContinued = false;
  readonly onDidSendMessage = this.sent.event;

  constructor(private readonly watcher?: AdapterWatcher) {
    watcher?.connect(this.connection);
    this.connection.onDidSendMessage((message) => this.relay(message as Message));
  }

  handleMessage(message: Message): void {
    const isFirst = message.type === 'request' && message.command === 'initialize';
    const pass = (): void =>
      this.connection.handleMessage(
        isFirst ? { ...message, arguments: { ...(message.arguments as object), ...TRAITS } } : message,
      );
    if (this.watcher) this.watcher.receive(message, pass);
    else pass();
  }

  dispose(): void {
    this.notices.endAll();
    this.connection.dispose();
    this.watcher?.dispose();
  }

  private relay(message: Message): void {
    if (this.waiting) return void this.waiting.push(message);
    const opening = message.event === 'stopped' && openDebugViewFor(message as Dap.StoppedEvent);
    if (!opening) return this.deliver(message);
    const waiting = (this.waiting = [message]);
    void opening.then(undefined, unexpected).then(() => {
      this.waiting = undefined;
      for (const each of waiting) this.deliver(each);
    });
  }

  /**
   * The editor takes events that come together in one turn, and ends its work on `continued` only after that. It then
   * forgets a stop that followed, and shows the thread as running when stacks are refreshed. A response ends the turn.
   */
  private send(message: Message): void {
    if (message.event === 'stopped' && this.hasJustContinued) this.send(RESPONSE_TO_NOTHING);
    this.hasJustContinued = message.event === 'continued' || (this.hasJustContinued && message.type === 'event');
    this.sent.fire(message);
  }

  private deliver(message: Message): void {
    const event = (name: string, body: object): void => this.send({ ...message, event: name, body });
    this.watcher?.willSend(message);
    this.pastStops.adapt(message, (threadId) => event('continued', { threadId, allThreadsContinued: true }));
    // VS Code counts `start` from 0, whatever it has said of columns, and would filter all out. `length` is enough for it.
    if (message.command === 'completions')
      for (const target of (message as Partial<Dap.CompletionsResponse>).body?.targets ?? []) delete target.start;
    // After a failed restart, VS Code tells extensions that the session is over, and then never ends it.
    if (message.command === 'restart' && (message as Partial<Dap.Response>).message === NO_RESTART) {
      Object.assign(message, { success: true, message: undefined, body: undefined });
      offer('Information', NO_RESTART);
    }
    switch (message.event ?? '') {
      case 'progressStart': {
        const { body } = message as Dap.ProgressStartEvent;
        this.notices.start(body);
        this.send(message);
        // Trackers have heard of it, and the editor's own notice is over before it would show.
        return event('progressEnd', { progressId: body.progressId });
      }
      case 'progressUpdate':
        return this.notices.update((message as Dap.ProgressUpdateEvent).body);
      case 'progressEnd':
        return this.notices.end((message as Dap.ProgressEndEvent).body);
      case 'snapshot':
        // The editor labels only the thread that a stop names.
        for (const threadId of (message.body as BodyOf<'snapshot'>).deadlockedThreadIds.slice(1))
          event('stopped', { reason: 'pause', description: 'Deadlock', threadId, preserveFocusHint: true });
        break;
      case 'exited':
        // VS Code shows the code nowhere.
        event('output', { category: 'console', output: `${exitText((message as Dap.ExitedEvent).body.exitCode)}\n` });
    }
    this.send(message);
  }
}
