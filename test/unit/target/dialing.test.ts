import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
import { attach, dialerFor } from '../../../src/target/attach';
import { NotReady } from '../../../src/target/dialer';
import { channel } from '../../../src/target/launcherProtocol';
import { dialSocket } from '../../../src/target/socketDialer';
import { listenOnLoopback } from '../../../src/target/sockets';
import { UserError } from '../../../src/util/errors';
import { afterTest } from '../../support/cleanUp';
import { table } from '../../support/table';

const NEVER = new AbortController().signal;
const QUIET = { say() {}, onWaiting() {} };

async function portServing(onConnection) {
  const { server, port } = await listenOnLoopback((socket) => {
    afterTest(() => socket.destroy());
    onConnection(socket);
  });
  afterTest(() => void server.close());
  return port;
}

describe('an attach', () => {
  table('needs one way to the JVM', (config) => dialerFor({ hostName: 'localhost', ...config }, QUIET), [
    [{}, /^Say which JVM/],
    [{ coreFile: 'core', listen: true }, /^"coreFile" and "listen" are different ways/],
    [{ allow: ['127.0.0.1'] }, /needs "listen": true/],
    [{ tunnel: [] }, /^"tunnel" is empty/],
  ]);

  it('tries again while the JVM is not ready, and says each new reason once', async () => {
    const [states, said] = [['Closed.', 'Closed.', 'Silent.'], []];
    const dial = async () => (states.length > 0 ? Promise.reject(new NotReady(states.shift())) : 'the VM');
    assert.equal(await attach(dial, Infinity, NEVER, { onWaiting: (text) => said.push(text) }), 'the VM');
    assert.deepEqual(said, ['Closed. Waiting for the JVM.', 'Silent. Waiting for the JVM.']);
  });

  table('gives up', (error, timeout) => attach(() => Promise.reject(error), timeout, NEVER, QUIET), [
    [new NotReady('Closed.', 'Open it.'), 0, /^Closed\. Gave up after 0 s\. Open it\.$/],
    [new UserError('No such host.'), Infinity, /^No such host\.$/],
  ]);

  it('ends the try that is under way when it is cancelled', async () => {
    const cancel = new AbortController();
    const dial = (signal) => once(signal, 'abort').then(() => Promise.reject(signal.reason));
    const attaching = attach(dial, Infinity, cancel.signal, QUIET);
    cancel.abort(new Error('Cancelled.'));
    await assert.rejects(attaching, { message: 'Cancelled.' });
  });
});

describe('a port that is no agent', () => {
  table('is named for what it is', async (serve) => dialSocket('127.0.0.1', await portServing(serve), NEVER), [
    [(socket) => socket.write('HTTP/1.1 400 Bad Request\r\n\r\n'), /is an HTTP server/],
    [(socket) => socket.write('SSH-2.0-OpenSSH_9\r\n'), /answered "SSH-2\.0-.*", so it is not a debug agent/],
    [(socket) => socket.resume().end(), /closed the connection without a handshake.*add 127\.0\.0\.1/],
  ]);
});

describe("the launcher's channel", () => {
  it('passes objects however they are split, and hangs up on anything else', async () => {
    for (const wrong of ['GET / HTTP/1.1', 'null']) {
      const received = [];
      const port = await portServing((socket) => {
        const send = channel(socket, (message) => (received.push(message), send({ letGo: true })));
      });
      const client = connect(port, '127.0.0.1');
      client.write('{"pid":1}\n{"exit');
      assert.equal(`${await once(client, 'data')}`, '{"letGo":true}\n');
      client.resume().write(`Code":0}\n${wrong}\n`);
      await once(client, 'close');
      assert.deepEqual(received, [{ pid: 1 }, { exitCode: 0 }]);
    }
  });
});
