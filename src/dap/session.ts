import { Event, Response } from '@vscode/debugadapter/lib/messages';
import { ProtocolServer } from '@vscode/debugadapter/lib/protocol';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { isObject } from '../config/option';
import { isVmGone } from '../jdwp/errors';
import { Cancelled, messageOf, UserError } from '../util/errors';
import { withoutLinks } from '../util/inertText';
import { Adapter } from './adapter';
import { Client } from './client';
import type { Handler, Handlers } from './handler';
import { lifecycleHandlers } from './handlers/lifecycle';
import { Outbox } from './outbox';
import { outputAllowance, type OutputBrake } from './outputBrakes';
import { checkedArguments } from './requestArguments';
import { loadDebugging } from './run';

/** Editors show the errors of other requests in place, and a pop-up would repeat them. */
const SHOWN_IN_POP_UP = ['launch', 'attach', 'restart'];
const ERROR_ID = 1000;
const CLIENT_PATIENCE_MS = 60_000;

/** One DAP conversation. It gives every request exactly one response. Emits `disconnected` after answering that request. */
export class Session extends ProtocolServer {
  private readonly cancel = ({ requestId, progressId }: Dap.CancelArguments): void =>
    // The id of a progress notice starts with the number of the request that it reports on.
    this.pending.get(requestId ?? parseInt(progressId ?? ''))?.abort(new Cancelled('Cancelled.'));

  private handlers: Handlers = { ...lifecycleHandlers, cancel: this.cancel };
  private loading: Promise<void> | undefined;
  private readonly pending = new Map<number, AbortController>();
  private readonly adapter: Adapter = new Adapter(
    new Client({
      event: (name, body) => this.outbox.event(name, body),
      room: (text) => this.outbox.room() ?? this.brake(text),
      request: (command, args) =>
        new Promise((resolve, reject) => {
          this.sendRequest(command, args, CLIENT_PATIENCE_MS, ({ success, body, message }) =>
            success ? resolve(body) : reject(new UserError(`The editor refused ${command}: ${message}`)),
          );
        }),
    }),
  );

  private readonly outbox: Outbox = new Outbox(this.adapter, (name, body) => {
    this.adapter.trace.write(`DAP  <- event ${name}`, body);
    this.sendEvent(new Event(name, body));
  });

  /** A client in this process cannot say that it is behind, so by default it gets output at a fixed rate. */
  constructor(private readonly brake: OutputBrake = outputAllowance()) {
    super();
  }

  /** Takes any JSON value. */
  override handleMessage(message: unknown): void {
    if (!isObject(message)) return this.ignoreMessage('it is not a JSON object');
    if (message.type !== 'request' && message.type !== 'response')
      return this.ignoreMessage('its "type" is neither "request" nor "response"');
    if (message.type === 'request' && !(Number.isSafeInteger(message.seq) && typeof message.command === 'string'))
      return this.ignoreMessage('a request needs an integer "seq" and a string "command"');
    super.handleMessage(message as unknown as Dap.ProtocolMessage);
  }

  /** For input that no response could refer to. */
  ignoreMessage(why: string): void {
    this.adapter.client.say(`A message from the editor was ignored: ${why}.`);
  }

  /** The client has gone: a launched program is ended, and an attached one runs on. */
  close(): Promise<void> {
    for (const request of this.pending.values()) request.abort(new Cancelled('cancelled'));
    return this.adapter.disconnect(undefined).finally(() => this.adapter.trace.close());
  }

  override dispose(): void {
    void this.close();
  }

  protected override dispatchRequest(request: Dap.Request): void {
    void this.answer(request);
  }

  private async answer(request: Dap.Request): Promise<void> {
    const { command, seq } = request;
    const response: Dap.Response = new Response(request);
    const cancelling = new AbortController();
    const followUps: (() => void)[] = [];
    this.pending.set(seq, cancelling);
    try {
      // Requests that come meanwhile wait too, so that none overtakes another.
      if (this.loading || !Object.hasOwn(this.handlers, command)) await this.loadHandlers();
      const handler = this.handlerFor(command);
      const args = this.argumentsOf(request, handler);
      if (!handler) throw new UserError(`JVM Debug has no request "${command}".`);
      response.body = await handler(args as never, {
        adapter: this.adapter,
        seq,
        signal: cancelling.signal,
        afterResponse: (action) => followUps.push(action),
      });
    } catch (error) {
      const isCancelled = cancelling.signal.aborted && error instanceof Cancelled;
      const text = isVmGone(error) ? 'The JVM has gone.' : withoutLinks(messageOf(error));
      // `format` is a template, in which braces would name variables.
      const detail = /\{/.test(text) ? { format: '{_text}', variables: { _text: text } } : { format: text };
      const showUser = SHOWN_IN_POP_UP.includes(command) && !(error instanceof Cancelled);
      Object.assign(response, {
        success: false,
        message: isCancelled ? 'cancelled' : text,
        body: { error: { id: ERROR_ID, ...detail, showUser } },
      });
      followUps.length = 0;
    }
    this.pending.delete(seq);
    this.adapter.trace.write(`DAP  <- #${seq} ${command}${response.success ? '' : ' failed'}`, response.body);
    this.outbox.inTurn(() => this.sendResponse(response));
    for (const action of followUps) action();
    if (command === 'disconnect') this.outbox.inTurn(() => this.emit('disconnected'));
  }

  /** Arguments that are refused stay out of the trace, which could not print all of them. */
  private argumentsOf({ seq, command, arguments: given }: Dap.Request, handler: Handler | undefined): object {
    let args: object | undefined;
    try {
      // A handler that takes no arguments, as a read-only target's refusal does, has its answer whatever they are.
      return (args = handler?.length ? checkedArguments(command, given) : {});
    } finally {
      this.adapter.trace.write(`DAP  -> #${seq} ${command}`, args);
    }
  }

  private loadHandlers(): Promise<void> {
    return (this.loading ??= loadDebugging().then(({ HANDLERS }) => {
      this.handlers = { ...this.handlers, ...HANDLERS };
      this.loading = undefined;
    }));
  }

  private handlerFor(command: string): Handler | undefined {
    const live = Object.hasOwn(this.handlers, command) ? this.handlers[command] : undefined;
    return this.adapter.run ? this.adapter.run.handlerFor(command, live) : live;
  }
}
