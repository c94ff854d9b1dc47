// The adapter and the launcher in the terminal exchange JSON, one message on a line.
import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { isObject } from '../config/option';
import { unexpected } from '../util/failures';
import type { Command } from './program';
import { ifDisconnected } from './sockets';

export interface ToLauncher {
  readonly run?: Command;
  readonly signal?: 'SIGTERM' | 'SIGKILL';
  readonly letGo?: true;
  /** A line of the debugger's for the screen. It is answered with `shown`. */
  readonly show?: string;
}

export interface FromLauncher {
  readonly token?: string;
  readonly pid?: number;
  readonly error?: string;
  readonly exitCode?: number;
  readonly shown?: true;
}

export function channel<In, Out>(socket: Socket, receive: (message: In) => void): (message: Out) => void {
  // The reader passes on the socket's errors only while it is open.
  createInterface({ input: socket.on('error', ifDisconnected) })
    .on('error', ifDisconnected)
    .on('line', (line) => {
      try {
        const message: unknown = JSON.parse(line);
        if (isObject(message)) return receive(message as In);
      } catch (error) {
        if (!(error instanceof SyntaxError)) unexpected(error);
      }
      socket.destroy();
    });
  return (message) => void socket.write(`${JSON.stringify(message)}\n`);
}
