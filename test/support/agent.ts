import assert from 'node:assert/strict';
import path from 'node:path';
import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { afterTest } from './cleanUp';
import { CLI, lineOf, ROOT } from './files';

/** Longer than any test, so that only the tests of the time limit meet it. */
const PATIENCE_SECONDS = 600;
const WAITING = ['launch', 'continue', 'step', 'evaluate', 'command'];
const STILL_STARTING = /^\[session \d+\] Still starting/;

export const SERVER_ENV = {
  ...process.env,
  NODE_EXTRA_CA_CERTS: undefined,
  XDG_CACHE_HOME: path.join(ROOT, '.test-cache'),
};

/** `jvm-debug mcp` in a process of its own, under the official client. Every answer must be short. */
export class Agent {
  static async open(cwd, { cli = CLI, args = [], ...options } = {}) {
    const agent = Object.assign(new Agent(), { cwd, client: new Client({ name: 'tests', version: '1' }, options) });
    const env = JSON.parse(JSON.stringify(SERVER_ENV));
    agent.transport = new StdioClientTransport({
      command: process.execPath,
      args: [cli, 'mcp', ...args],
      cwd,
      env,
      stderr: 'pipe',
    });
    const faults = [];
    agent.transport.stderr.on('data', (text) => faults.push(`${text}`));
    agent.client.onerror = ({ message }) => faults.push(message);
    afterTest(async () => {
      await agent.client.close();
      // A cancelled call's last notices may be on their way.
      assert.deepEqual(
        faults.filter((text) => !/progress notification for an unknown token/.test(text)),
        [],
      );
    });
    await agent.client.connect(agent.transport);
    return agent;
  }

  async answer(name, args = {}, options = {}) {
    const isWaiting = WAITING.includes(name) || (name === 'attach' && args.breakpoints);
    const { content, isError } = await this.client.callTool(
      { name, arguments: { ...(isWaiting && { waitSeconds: PATIENCE_SECONDS }), ...args } },
      { timeout: PATIENCE_SECONDS * 1000, ...options },
    );
    const [{ text }] = content;
    assert.ok(text.length < 3000, `${text.length} characters:\n${text}`);
    // On a busy machine, a first build outlasts the call.
    if (!STILL_STARTING.test(text)) return { text, isError };
    const { waitForOutput, waitSeconds = PATIENCE_SECONDS } = args;
    return this.answer('continue', { waitForOutput, waitSeconds: Math.max(1, waitSeconds) }, options);
  }

  async call(name, args, options) {
    const { text, isError } = await this.answer(name, args, options);
    assert.ok(!isError, text);
    return text;
  }

  async mistake(name, args) {
    const { text, isError } = await this.answer(name, args);
    assert.ok(isError, text);
    return text;
  }

  command(command, args) {
    return this.call('command', { command, ...args });
  }

  /** A breakpoint at the line with this marker. */
  at(file, marker, rules) {
    return { file, line: lineOf(path.resolve(this.cwd, file), marker), ...rules };
  }
}
