import { EventEmitter } from 'node:events';
import type { DebugProtocol as Dap } from '@vscode/debugprotocol';
import { DapConnection } from '../dap/connection';
import { errorCodeOf } from '../dap/protocol/errorIds';
import { Deferred } from '../util/async';
import { UserError } from '../util/errors';

/** A DAP client of an adapter in this process. Emits each event by its name, with its body. */
export class Connection extends EventEmitter {
  /** Writing to a terminal blocks, which holds the program's output back by itself. */
  private readonly adapter = new DapConnection(() => undefined);
  private readonly pending = new Map<number, Deferred<unknown>>();
  private seq = 0;

  constructor() {
    super();
    this.adapter.onDidSendMessage((message) => {
      const { type, event, body } = message as Omit<Dap.Event, 'body'> & { body: unknown };
      if (type === 'event') return void this.emit(event, body);
      const { request_seq: seq, success, message: text } = message as Dap.Response;
      if (success) this.pending.get(seq)?.resolve(body);
      else this.pending.get(seq)?.reject(new UserError(text, errorCodeOf(message as Dap.ErrorResponse)));
      this.pending.delete(seq);
    });
  }

  request<Response extends Dap.Response = Dap.Response>(command: string, args: object = {}): Promise<Response['body']> {
    const answer = new Deferred<unknown>();
    const request: Dap.Request = { type: 'request', seq: ++this.seq, command, arguments: args };
    this.pending.set(request.seq, answer);
    this.adapter.handleMessage(request);
    return answer.promise;
  }

  /** Whether there was a request to cancel. */
  cancelAll(): boolean {
    const waiting = [...this.pending.keys()];
    for (const requestId of waiting) void this.request('cancel', { requestId });
    return waiting.length > 0;
  }
}
