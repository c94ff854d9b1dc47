import type { Adapter } from './adapter';

export interface RequestContext {
  readonly adapter: Adapter;
  readonly seq: number;
  /** Fires when the client cancels the request. */
  readonly signal: AbortSignal;
  /** Runs `action` once the response is out, since the events that it causes must not come first. */
  afterResponse(action: () => void): void;
}

/** Takes a request's arguments and gives the body of its response. */
export type Handler = (args: never, context: RequestContext) => object | void | Promise<object | void>;
export type Handlers = Readonly<Record<string, Handler>>;
