import { Event, Response } from '@vscode/debugadapter/lib/messages';
import { ProtocolServer } from '@vscode/debugadapter/lib/protocol';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { isObject } from '../config/option';
import { codeFor } from '../debug/failureText';
import { ifVmGone } from '../jdwp/errors';
import type { Client } from '../session/client';
import { bothNotices, overheard } from '../session/overheard';
import { Session } from '../session/session';
import { Cancelled, messageOf, UserError } from '../util/errors';
import { unexpected } from '../util/failures';
import { withoutLinks } from '../util/inertText';
import { DapClient, type Wire } from './client';
import type { Handler } from './handlers/handler';
import { argumentsOf, handlerOf } from './handlers/requests';
import { References } from './handles/references';
import { Dialect } from './protocol/dialect';
import { ERROR_IDS } from './protocol/errorIds';
import { Outbox } from './transport/outbox';
import { outputAllowance, type OutputBrake } from './transport/outputBrakes';

/** Editors show the errors of other requests in place, and a pop-up would repeat them. */
const SHOWN_IN_POP_UP = ['launch', 'attach', 'restart'];
const CLIENT_PATIENCE_MS = 60_000;

/** Hears all that the session tells the editor. */
export type Listener = Client;

/** One DAP conversation. It gives every request exactly one response. Emits `disconnected` after answering that request. */
export class DapConnection extends ProtocolServer {
  private readonly pending = new Map<number, AbortController>();
  private readonly dialect = new Dialect();
  private readonly references: References = new References((what) => this.session.gone(what));
  private readonly wire: Wire = {
    event: (name, body) => this.outbox.event(name, body),
    room: (text) => this.outbox.room() ?? this.brake(text),
    request: (command, args) =>
      new Promise((resolve, reject) => {
        this.sendRequest(command, args, CLIENT_PATIENCE_MS, ({ success, body, message }) =>
          success ? resolve(body) : reject(new UserError(`The editor refused ${command}: ${message}`)),
        );
      }),
  };
  private readonly client = new DapClient(this.wire, this.dialect, this.references);
  readonly session = new Session(this.listener ? overheard(this.client, this.listener) : this.client);
  private readonly outbox: Outbox = new Outbox(this.session, this.dialect, (name, body) => {
    this.session.trace.write(`DAP  <- event ${name}`, body);
    this.sendEvent(new Event(name, body));
  });

  /** A client in this process cannot say that it is behind, so by default it gets output at a fixed rate. */
  constructor(
    private readonly brake: OutputBrake = outputAllowance(),
    private readonly listener?: Listener,
  ) {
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
    this.client.say(`A message from the editor was ignored: ${why}.`);
  }

  /** The client has gone: a launched program is ended, and an attached one runs on. */
  close(): Promise<void> {
    for (const request of this.pending.values()) request.abort(new Cancelled('cancelled'));
    return this.session.disconnect().finally(() => this.session.trace.close());
  }

  override dispose(): void {
    this.close().catch(ifVmGone);
  }

  protected override dispatchRequest(request: Dap.Request): void {
    this.answer(request).catch(unexpected);
  }

  private async answer(request: Dap.Request): Promise<void> {
    const { command, seq } = request;
    const { session, dialect, references, wire } = this;
    const response: Dap.Response = new Response(request);
    const cancelling = new AbortController();
    const followUps: (() => void)[] = [];
    this.pending.set(seq, cancelling);
    try {
      const [handler, args] = this.accept(request);
      response.body = await handler(args as never, {
        session,
        dialect,
        references,
        wire,
        signal: cancelling.signal,
        afterwards: (action) => followUps.push(action),
        progress: (title) => bothNotices(this.client.progress(title, seq), this.listener?.progress(title)),
      });
    } catch (error) {
      Object.assign(response, failureOf(command, error, cancelling.signal.aborted));
      followUps.length = 0;
    }
    this.pending.delete(seq);
    session.trace.write(`DAP  <- #${seq} ${command}${response.success ? '' : ' failed'}`, response.body);
    this.outbox.inTurn(() => this.sendResponse(response));
    for (const action of followUps) action();
    if (command === 'disconnect') this.outbox.inTurn(() => this.emit('disconnected'));
  }

  /** Arguments that are refused stay out of the trace, which could not print all of them. */
  private accept({ seq, command, arguments: given }: Dap.Request): [Handler, object] {
    let args: object | undefined;
    try {
      const handler = command === 'cancel' ? this.cancel : handlerOf(command, this.session);
      return [handler, (args = argumentsOf(command, given))];
    } finally {
      this.session.trace.write(`DAP  -> #${seq} ${command}`, args);
    }
  }

  readonly cancel = ({ requestId, progressId }: Dap.CancelArguments): void =>
    // The id of a progress notice starts with the number of the request that it reports on.
    this.pending.get(requestId ?? parseInt(progressId ?? ''))?.abort(new Cancelled('Cancelled.'));
}

function failureOf(command: string, error: unknown, wasCancelled: boolean): Partial<Dap.ErrorResponse> {
  const code = codeFor(error);
  const text = code === 'vmGone' ? 'The JVM has gone.' : withoutLinks(messageOf(error));
  // `format` is a template, in which braces would name variables.
  const detail = /\{/.test(text) ? { format: '{_text}', variables: { _text: text } } : { format: text };
  const showUser = SHOWN_IN_POP_UP.includes(command) && code !== 'cancelled';
  const message = wasCancelled && code === 'cancelled' ? 'cancelled' : text;
  return { success: false, message, body: { error: { id: ERROR_IDS[code][0], ...detail, showUser } } };
}
