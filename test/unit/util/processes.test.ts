import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { runTool } from '../../../src/util/processes';

describe('a tool that is cancelled', () => {
  it('ends with the processes that it has started', async () => {
    const server = createServer().listen(0, '127.0.0.1');
    await once(server, 'listening');
    const child = `require('net').connect(${server.address().port}, '127.0.0.1')`;
    const wrapper = `require('child_process').spawn(process.execPath, ['-e', process.argv[1]], { stdio: 'ignore' })`;
    const cancel = new AbortController();
    const run = runTool(process.execPath, ['-e', wrapper, child], { signal: cancel.signal });
    const [socket] = await once(server, 'connection');
    server.close();
    const childEnded = new Promise((resolve) => socket.on('error', resolve).on('close', resolve).resume());
    cancel.abort(new Error('cancelled'));
    await Promise.all([assert.rejects(run, /cancelled/), childEnded]);
  });
});

describe('a failure that nobody expects', () => {
  const script = `
    const { expecting, observeFailures } = require(${JSON.stringify(require.resolve('../../../src/util/failures'))});
    observeFailures((error) => console.log(error.message));
    [new RangeError('expected'), new TypeError('a bug')].forEach(expecting(RangeError));`;

  it('is observed, and ends the process only under test', () => {
    for (const [JVM_DEBUG_STRICT, exitCode] of [
      ['', 0],
      ['1', 1],
    ]) {
      const options = { env: { ...process.env, JVM_DEBUG_STRICT }, encoding: 'utf8' };
      const { stdout, status } = spawnSync(process.execPath, ['-r', 'tsx/cjs', '-e', script], options);
      assert.deepEqual([stdout, status], ['a bug\n', exitCode]);
    }
  });
});
