// The adapter and the launcher in the terminal exchange JSON, one message on a line.
import type { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { ignore } from '../util/errors';
import type { Command } from './program';

export interface ToLauncher {
  readonly run?: Command;
  readonly signal?: 'SIGTERM' | 'SIGKILL';
  readonly letGo?: true;
}

export interface FromLauncher {
  readonly token?: string;
  readonly pid?: number;
  readonly error?: string;
  readonly exitCode?: number;
}

export function channel<In, Out>(socket: Socket, receive: (message: In) => void): (message: Out) => void {
  socket.on('error', ignore);
  createInterface({ input: socket })
    .on('error', ignore)
    .on('line', (line) => {
      try {
        receive(JSON.parse(line) as In);
      } catch {
        socket.destroy();
      }
    });
  return (message) => void socket.write(`${JSON.stringify(message)}\n`);
}
