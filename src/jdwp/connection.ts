import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { Deferred } from '../util/async';
import { messageOf } from '../util/errors';
import { decode, encode } from './codec';
import type { Command } from './command';
import { VirtualMachine } from './commands/virtualMachine';
import { ConnectionClosed, HandshakeFailed, JdwpError, ProtocolError } from './errors';
import { COMPOSITE_CODE, eventSet, type EventSet } from './events';
import { encodePacket, HANDSHAKE, PacketSplitter, type Packet } from './framing';
import type { IdSizes } from './ids';

interface Pending {
  settle(reply: Packet): void;
  reject(reason: unknown): void;
}

/** A pipelined JDWP connection: any number of commands may be in flight, and replies are matched by id. */
export class Connection {
  private readonly closing = new Deferred<ConnectionClosed>();
  private readonly handshake = new Deferred();
  private readonly splitter = new PacketSplitter();
  private readonly pending = new Map<number, Pending>();
  private handshakeSoFar: Buffer | undefined = Buffer.alloc(0);
  private sizes: IdSizes = { field: 8, method: 8, object: 8, type: 8, frame: 8 };
  private outbox: Buffer[] = [];
  private lastId = 0;
  private hasAnnouncedExit = false;
  private failure: ConnectionClosed | undefined;
  private listener: ((events: EventSet) => void) | undefined;
  /** VMStart can arrive before the id sizes that are needed to read it. */
  private earlyEvents: Packet[] = [];

  /** The quickest answer so far, which is the latency of the link. */
  roundTripMs = Infinity;
  chunksReceived = 0;
  /** Sees every command, reply and event. */
  onTraffic: ((what: string, detail: unknown) => void) | undefined;
  /** Resolves with the reason once the connection has ended. */
  readonly closed = this.closing.promise;
  /** Resolves once the peer has shown itself to be a debug agent. */
  readonly handshaken = this.handshake.promise;

  /** The two ends of a socket. A tunnel has none. */
  readonly ends: Partial<Pick<Socket, 'localAddress' | 'remoteAddress' | 'remotePort'>>;

  constructor(private readonly stream: Duplex) {
    const { localAddress, remoteAddress, remotePort } = stream as Socket;
    this.ends = { localAddress, remoteAddress, remotePort };
    stream.on('data', (chunk: Buffer) => this.receive(chunk));
    stream.on('error', (error) => this.close(`The connection to the JVM failed: ${error.message}.`, 'peer'));
    stream.on('end', () => this.close(undefined, 'peer'));
    stream.on('close', () => this.close(undefined, 'peer'));
    stream.write(HANDSHAKE);
  }

  /** Must finish before any command that carries an id is sent. */
  async readIdSizes(): Promise<void> {
    const sizes = await this.send(VirtualMachine.IDSizes, undefined);
    if (Object.values(sizes).some((size) => size < 1 || size > 8)) {
      throw new ProtocolError(`The JVM reports impossible id sizes: ${JSON.stringify(sizes)}.`);
    }
    this.sizes = sizes;
  }

  onEvents(listener: (events: EventSet) => void): void {
    this.listener = listener;
    this.guarded(() => this.earlyEvents.splice(0).forEach((packet) => this.dispatch(packet)));
  }

  /** Commands reach the VM in the order of these calls. Those of one turn of the event loop share a write. */
  send<Request, Reply>(command: Command<Request, Reply>, request: Request): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      const data = encode(command.request, request, this.sizes);
      const id = (this.lastId = (this.lastId + 1) >>> 0);
      const sentAt = this.outbox.length === 0 ? performance.now() : undefined;
      const settle = (reply: Packet): void => {
        if (sentAt !== undefined) this.roundTripMs = Math.min(this.roundTripMs, performance.now() - sentAt);
        const error = reply.code === 0 ? undefined : new JdwpError(command.name, reply.code);
        // A JVM that is told to exit sends no event of its death.
        this.hasAnnouncedExit ||= error ? error.errorName === 'VM_DEAD' : command.code === VirtualMachine.Exit.code;
        const result = error ?? decode(command.reply, reply.data, this.sizes, `${command.name} reply`);
        this.onTraffic?.(`<- #${id} ${command.name}`, error?.message ?? result);
        if (error) reject(error);
        else resolve(result as Reply);
      };
      this.onTraffic?.(`-> #${id} ${command.name}`, request);
      this.pending.set(id, { settle, reject });
      if (this.outbox.push(encodePacket({ id, isReply: false, code: command.code, data })) === 1) {
        process.nextTick(() => this.flush());
      }
    });
  }

  close(reason = 'The connection to the JVM is closed.', by: 'peer' | 'own' = 'own'): void {
    if (this.failure) return;
    this.failure = new ConnectionClosed(reason, this.hasAnnouncedExit ? 'exit' : by);
    this.handshake.reject(new HandshakeFailed(this.handshakeSoFar?.toString('latin1') ?? ''));
    for (const pending of this.pending.values()) pending.reject(this.failure);
    this.pending.clear();
    this.stream.destroy();
    this.closing.resolve(this.failure);
  }

  private flush(): void {
    const packets = this.outbox.splice(0);
    if (!this.failure) this.stream.write(Buffer.concat(packets));
  }

  private receive(chunk: Buffer): void {
    if (this.failure) return;
    this.chunksReceived++;
    const rest = this.handshakeSoFar ? this.readHandshake(Buffer.concat([this.handshakeSoFar, chunk])) : chunk;
    if (rest) this.guarded(() => this.splitter.push(rest).forEach((packet) => this.dispatch(packet)));
  }

  /** Returns the bytes after the handshake, once it is whole. */
  private readHandshake(received: Buffer): Buffer | undefined {
    this.handshakeSoFar = received;
    const shared = Math.min(received.length, HANDSHAKE.length);
    if (HANDSHAKE.compare(received, 0, shared, 0, shared) !== 0) this.close();
    if (this.failure || shared < HANDSHAKE.length) return undefined;
    this.handshakeSoFar = undefined;
    this.handshake.resolve();
    return received.subarray(shared);
  }

  private dispatch(packet: Packet): void {
    if (packet.isReply) {
      const pending = this.pending.get(packet.id);
      this.pending.delete(packet.id);
      try {
        pending?.settle(packet);
      } catch (error) {
        pending?.reject(error);
      }
    } else if (packet.code === COMPOSITE_CODE) {
      // Other commands from the VM are vendor extensions, such as Android's DDM chunks.
      if (!this.listener) return void this.earlyEvents.push(packet);
      const events = decode(eventSet, packet.data, this.sizes, 'event');
      this.onTraffic?.('<- event', events);
      this.hasAnnouncedExit ||= events.events.some(({ kind }) => kind === 'vmDeath');
      this.listener(events);
    }
  }

  /** An unreadable event may have suspended threads that we cannot name. Only closing resumes them. */
  private guarded(read: () => void): void {
    try {
      read();
    } catch (error) {
      this.close(messageOf(error));
    }
  }
}
