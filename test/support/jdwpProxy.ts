import { connect } from 'node:net';
import { encodePacket, HANDSHAKE, PacketSplitter } from '../../src/jdwp/framing';
import { serve } from './jvm';

/** Stands between the adapter and a real JVM. `rewrite` may change the data of the reply to a command. */
export function jdwpProxy(port, rewrite) {
  return serve((debuggerSide) => {
    const vmSide = connect({ port, host: '127.0.0.1', noDelay: true }).on('error', () => {});
    const commands = new Map();
    const relay = (from, to, change) => {
      const splitter = new PacketSplitter();
      let handshakeLeft = HANDSHAKE.length;
      from
        .on('close', () => to.destroy())
        .on('data', (chunk) => {
          const head = chunk.subarray(0, handshakeLeft);
          handshakeLeft -= head.length;
          to.write(Buffer.concat([head, ...splitter.push(chunk.subarray(head.length)).map(change).map(encodePacket)]));
        });
    };
    relay(debuggerSide, vmSide, (packet) => (commands.set(packet.id, packet.code), packet));
    relay(vmSide, debuggerSide, (packet) =>
      packet.isReply ? { ...packet, data: rewrite(commands.get(packet.id), packet.data) } : packet,
    );
  });
}
