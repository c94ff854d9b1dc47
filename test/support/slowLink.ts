import { connect } from 'node:net';
import { HANDSHAKE, PacketSplitter } from '../../src/jdwp/framing';
import { serve } from './jvm';

/**
 * A slow link to a JVM that counts round trips. A command's depth is one more than that of the deepest answer that
 * the adapter had been given before it sent the command. A busy machine can only make the count too high.
 */
export async function slowLink(port, delayMs = 30) {
  const link = { depth: 0, sent: [] };
  const server = await serve((near) => {
    const far = connect({ port, host: '127.0.0.1', noDelay: true }).on('error', () => {});
    const depths = new Map();
    let deepestSent = 0;
    const reader = () => {
      const splitter = new PacketSplitter();
      let handshakeLeft = HANDSHAKE.length;
      return (chunk) => {
        const rest = chunk.subarray(handshakeLeft);
        handshakeLeft -= chunk.length - rest.length;
        return splitter.push(rest);
      };
    };
    const [commandsIn, answersIn] = [reader(), reader()];
    near
      .on('close', () => far.destroy())
      .on('data', (chunk) => {
        for (const packet of commandsIn(chunk)) {
          depths.set(packet.id, (deepestSent = link.depth + 1));
          link.sent.push(packet);
        }
        far.write(chunk);
      });
    far
      .on('close', () => setTimeout(() => near.destroy(), delayMs))
      .on('data', (chunk) => {
        const reached = answersIn(chunk).map(({ id, isReply }) => (isReply ? depths.get(id) : deepestSent));
        setTimeout(() => {
          link.depth = Math.max(link.depth, ...reached);
          near.write(chunk);
        }, delayMs);
      });
  });
  return Object.assign(link, {
    port: server.port,
    /** The round trips and the commands that `work` takes. */
    async measure(work) {
      const [depth, count] = [link.depth, link.sent.length];
      await work();
      return { trips: link.depth - depth, commands: link.sent.slice(count) };
    },
  });
}
