import { rmSync } from 'node:fs';
import type { Server, Socket } from 'node:net';
import path from 'node:path';
import { ifSystemError, unexpected } from '../../util/failures';
import { writeWhole } from '../../util/files';
import { listenOnLoopback } from '../sockets';
import { Arrival, type TerminalHost } from './arrival';
import { readMessages } from './channel';
import { installedAgent, privateFolder, sweep } from './folder';
import { isSecret, newSecret } from './secrets';
import { profileReplacesToolOptions } from './shellProfiles';
import { ADDRESS_VARIABLE, withAgent } from './variables';

const PATIENCE_MS = 8000;

interface TerminalOptions {
  /** A folder that outlasts the editor, its updates and its caches. */
  readonly storage: string;
  /** The address file of a terminal that has outlived its listener. */
  readonly address?: string;
  /** For how long a JVM waits for a silent editor. */
  readonly patienceMs?: number;
}

/** Hears of each program that is started with its environment, and has it debugged. */
export class DebugTerminal {
  private readonly secrets = { jvms: newSecret(), own: newSecret() };
  private readonly strangers = new Set<Socket>();
  private server: Server | undefined;

  static async open(options: TerminalOptions, host: TerminalHost): Promise<DebugTerminal> {
    const folder = await privateFolder(options.storage);
    const address = path.join(folder, path.basename(options.address ?? newSecret().slice(0, 12)));
    // Other terminals may be taking up their addresses again too.
    const [jar] = await Promise.all([installedAgent(folder), options.address ?? sweep(folder).catch(unexpected)]);
    const terminal = new DebugTerminal(address, jar, host, options.patienceMs ?? PATIENCE_MS);
    await terminal.listen().catch((error: Error) => (terminal.close(), Promise.reject(error)));
    return terminal;
  }

  private constructor(
    readonly address: string,
    private readonly jar: string,
    private readonly host: TerminalHost,
    private readonly patienceMs: number,
  ) {}

  /** What to add to the shell's. `usersValue` gives a variable as it would have been. */
  async environment(usersValue: (name: string) => string | undefined): Promise<Record<string, string>> {
    // The second is read only from Java 9 on, and adds a line to stderr.
    const names = ['JAVA_TOOL_OPTIONS', ...((await profileReplacesToolOptions()) ? ['JDK_JAVA_OPTIONS'] : [])];
    const options = names.map((name) => [name, withAgent(this.jar, usersValue(name))] as const);
    return { ...Object.fromEntries(options), [ADDRESS_VARIABLE]: this.address };
  }

  /** The JVMs that have arrived are not touched. It is synchronous, since the editor may be about to exit. */
  close(): void {
    try {
      // First, so that no JVM tells its secret to the port's next owner.
      rmSync(this.address, { force: true });
    } catch (error) {
      ifSystemError(error);
    }
    this.server?.close();
    for (const socket of this.strangers) socket.destroy();
  }

  private async listen(): Promise<void> {
    const { server, port } = await listenOnLoopback((socket) => this.accept(socket));
    this.server = server;
    const { jvms, own } = this.secrets;
    await writeWhole(this.address, [port, jvms, own, this.patienceMs, process.pid].join(' '), 0o600);
  }

  private accept(socket: Socket): void {
    let arrival: Arrival | undefined;
    const limit = setTimeout(() => socket.destroy(), this.patienceMs);
    this.strangers.add(socket.on('close', () => (clearTimeout(limit), this.strangers.delete(socket))));
    readMessages(socket, (word, fields) => {
      if (arrival) return arrival.hear(word, fields);
      if (!this.strangers.has(socket)) {
        const [command = '', jar = '', cwd = '', java = ''] = fields;
        arrival = new Arrival(socket, { command, jar, cwd, java }, this.host, this.patienceMs);
      } else if (word === 'hello' && isSecret(fields[0], this.secrets.jvms)) {
        clearTimeout(limit);
        this.strangers.delete(socket);
        socket.write(`${this.secrets.own}\n`);
      } else socket.destroy();
    });
  }
}
