// The port that one child's debug agent dials. It stands on the child's command line, where every user can read it.
import type { Server, Socket } from 'node:net';
import { asObject } from '../../jdwp/values';
import { Deferred } from '../../util/async';
import { Vm } from '../../vm/vm';
import { ifNotAnAgent } from '../dialer';
import { listenOnLoopback } from '../sockets';
import { isSecret, newSecret } from './secrets';

export class ChildPort {
  readonly proof = newSecret();
  private readonly proven = new Deferred<Vm | undefined>();
  /** Undefined if the port was closed first. */
  readonly vm = this.proven.promise;
  private readonly unproven = new Set<Socket>();
  private server: Server | undefined;
  private isClosed = false;

  async open(): Promise<number> {
    const { server, port } = await listenOnLoopback((socket) => void this.examine(socket));
    this.server = server.unref();
    if (this.isClosed) server.close();
    return port;
  }

  close(): void {
    this.isClosed = true;
    this.server?.close();
    for (const socket of this.unproven) socket.destroy();
    this.proven.resolve(undefined);
  }

  /** A false or silent peer must not keep the child out. */
  private async examine(socket: Socket): Promise<void> {
    this.unproven.add(socket);
    const vm = await Vm.connect(socket).catch(ifNotAnAgent);
    const proof = vm && (await proofIn(vm).catch(ifNotAnAgent));
    this.unproven.delete(socket);
    if (this.isClosed || !isSecret(proof, this.proof)) return void socket.destroy();
    this.proven.resolve(vm);
    this.close();
  }
}

async function proofIn(vm: Vm): Promise<string | undefined> {
  const [ticket] = await vm.types.named('Ljvmdebug/terminal/Ticket;');
  const field = (await ticket?.fields())?.find(({ name }) => name === 'proof');
  const text = field && asObject(await vm.heap.field(undefined, field));
  return text && vm.strings.whole(text);
}
