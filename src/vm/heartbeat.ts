import { VirtualMachine } from '../jdwp/commands/virtualMachine';
import { ifVmGone } from '../jdwp/errors';
import type { Agent } from './agent';

const CHECKS = 6;

/**
 * Notices a link that has gone silent, which TCP may never report. It counts checks and not the clock, so that a
 * laptop's sleep is no silence.
 */
export function startHeartbeat({ connection }: Agent, limitMs: number, say: (text: string) => void): void {
  let [heard, silent] = [connection.chunksReceived, 0];
  const timer = setInterval(() => {
    const hasSpoken = heard !== connection.chunksReceived;
    if (hasSpoken && silent >= CHECKS / 2) say('The JVM is answering again.');
    [heard, silent] = [connection.chunksReceived, hasSpoken ? 0 : silent + 1];
    if (silent === 1) connection.send(VirtualMachine.Version, undefined).catch(ifVmGone);
    if (silent === CHECKS / 2) say('The JVM is not answering. Waiting for it…');
    if (silent < CHECKS - 1) return;
    connection.close(
      `The JVM has not answered for ${limitMs / 1000} s, so the connection was closed. Check the link and attach again, or raise jvmDebug.linkTimeout.`,
    );
  }, limitMs / CHECKS).unref();
  void connection.closed.then(() => clearInterval(timer));
}
