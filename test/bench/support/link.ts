import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { HANDSHAKE, PacketSplitter } from '../../../src/jdwp/framing';
import { serve } from '../../support/jvm';

export const SLOW_MS = 50;

/**
 * A loopback proxy to a JVM that delays each direction by half of a round trip, and counts what passes.
 *
 * Round trips are counted as the longest chain of waits. A command is one deeper than the deepest answer that the
 * debugger had when it sent it, so a batch counts once. An event is as deep as the last command that the JVM received.
 */
export class Link {
  roundTrips = 0;
  commands = 0;
  #countsByCode = new Map();
  #unanswered = new Map();
  #depthAtVm = 0;
  #lastTraffic = 0;

  static async to(port, roundTripMs) {
    const link = Object.assign(new Link(), { roundTripMs });
    const server = await serve((near) => {
      const far = connect({ host: '127.0.0.1', port, noDelay: true }).on('error', () => {});
      link.#relay(near, far, (packets) => link.#fromDebugger(packets));
      link.#relay(far, near, (packets) => link.#fromVm(packets));
    });
    return Object.assign(link, { port: server.port });
  }

  countOf(command) {
    return this.#countsByCode.get(command.code) ?? 0;
  }

  /** Waits until the debugger's background work is over, so that it is not charged to the next action. */
  async quiet() {
    while (this.#unanswered.size > 0 || performance.now() - this.#lastTraffic < this.roundTripMs + 50) await sleep(10);
  }

  /** `note` sees the packets as they leave, and returns what to do when they arrive. */
  #relay(from, to, note) {
    const splitter = new PacketSplitter();
    const later = (action) => (this.roundTripMs > 0 ? setTimeout(action, this.roundTripMs / 2) : action());
    let handshakeLeft = HANDSHAKE.length;
    from.on('data', (chunk) => {
      const skipped = Math.min(handshakeLeft, chunk.length);
      handshakeLeft -= skipped;
      const arrive = note(splitter.push(chunk.subarray(skipped)));
      this.#lastTraffic = performance.now();
      later(() => {
        arrive();
        to.write(chunk);
      });
    });
    from.on('close', () => {
      this.#unanswered.clear();
      later(() => to.destroy());
    });
  }

  #fromDebugger(packets) {
    const depth = this.roundTrips + 1;
    for (const { id, code } of packets) {
      this.#unanswered.set(id, depth);
      this.#countsByCode.set(code, this.countOf({ code }) + 1);
    }
    this.commands += packets.length;
    return () => (this.#depthAtVm = depth);
  }

  #fromVm(packets) {
    // With no whole packet, this is the handshake or a part of a long reply.
    let depth = this.commands === 0 ? 1 : 0;
    for (const { id, isReply } of packets) {
      depth = Math.max(depth, isReply ? (this.#unanswered.get(id) ?? 0) : this.#depthAtVm);
      if (isReply) this.#unanswered.delete(id);
    }
    return () => (this.roundTrips = Math.max(this.roundTrips, depth));
  }
}
