import type { SessionCall } from '../../session/session';
import type { Wire } from '../client';
import type { References } from '../handles/references';
import type { Dialect } from '../protocol/dialect';

/** One request, with what its handler needs to read its arguments and to write its answer. */
export interface Call extends SessionCall {
  readonly dialect: Dialect;
  readonly references: References;
  readonly wire: Wire;
}

/** Takes a request's arguments and gives the body of its response. */
export type Handler<Arguments = never, Body = object | void> = (args: Arguments, call: Call) => Body | Promise<Body>;
export type Handlers = Readonly<Record<string, Handler>>;
