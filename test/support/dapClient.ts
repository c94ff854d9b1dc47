import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import path from 'node:path';
import { afterTest } from './cleanUp';
import { violationsIn } from './dapTypes';
import { CLI, ROOT } from './files';

/** The built adapter in a process of its own, spoken to as an editor would. */
export class DapClient {
  events = [];
  /** Answers the adapter's own requests, by command. */
  reverse = {};
  #arrivals = new EventEmitter().setMaxListeners(0);
  #taken = new Set();
  #seq = 0;
  #stderr = '';
  #violations = new Set();

  /** `adapter` stands for the process of one that runs elsewhere. */
  constructor({ env = {}, cwd = ROOT, adapter } = {}) {
    this.adapter =
      adapter ??
      spawn(process.execPath, [CLI, 'dap'], {
        cwd,
        // Reading certificates would double the time that Node takes to start.
        env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, XDG_CACHE_HOME: path.join(ROOT, '.test-cache'), ...env },
      });
    this.ended = once(this.adapter, 'close');
    this.adapter.stdin.on('error', () => {});
    this.adapter.stderr.on('data', (text) => (this.#stderr += text));
    let buffer = Buffer.alloc(0);
    this.adapter.stdout.on('data', (chunk) => {
      buffer = Buffer.concat([buffer, chunk]);
      for (let header; (header = /^Content-Length: (\d+)\r\n\r\n/.exec(buffer.toString('latin1', 0, 40)));) {
        const end = header[0].length + Number(header[1]);
        if (buffer.length < end) break;
        this.#receive(JSON.parse(buffer.toString('utf8', header[0].length, end)));
        buffer = buffer.subarray(end);
      }
    });
    afterTest(async () => {
      this.adapter.stdin.end();
      await this.ended;
      assert.equal(this.#stderr, '', 'the adapter wrote to stderr');
      assert.deepEqual([...this.#violations], [], 'the adapter sent messages that do not have the types of DAP');
      assert.doesNotMatch(this.output('console'), /could not handle an event/);
    });
  }

  /** The promise of the whole response, with the request's number as its `seq`. */
  send(command, args = {}) {
    const seq = this.#write({ type: 'request', command, arguments: args });
    return Object.assign(
      once(this.#arrivals, `response ${seq}`).then(([response]) => response),
      { seq },
    );
  }

  async request(command, args = {}) {
    const response = await this.send(command, args);
    assert.ok(response.success, `${command} ${JSON.stringify(args).slice(0, 300)} failed: ${response.message}`);
    return response.body;
  }

  /** The message of a request that must fail. */
  async refusal(command, args = {}) {
    const response = await this.send(command, args);
    assert.ok(!response.success, `${command} succeeded: ${JSON.stringify(response.body)}`);
    return response.message;
  }

  /** The body of the first matching event that no earlier call took, whether it has come yet or not. */
  async event(name, matches = () => true) {
    const found = await this.#until(
      () => this.events.find((each) => each.event === name && !this.#taken.has(each) && matches(each.body)),
      name,
    );
    if (this.#taken.has(found)) return this.event(name, matches);
    this.#taken.add(found);
    return found.body;
  }

  bodiesOf(name) {
    return this.events.filter(({ event }) => event === name).map(({ body }) => body);
  }

  output(category = 'stdout') {
    return this.bodiesOf('output')
      .filter((body) => body.category === category)
      .map(({ output }) => output)
      .join('');
  }

  untilOutput(pattern, category = 'stdout') {
    return this.#until(() => this.output(category).match(pattern), `output ${pattern}`);
  }

  async #until(find, what) {
    for (;;) {
      const found = find();
      if (found) return found;
      assert.ok(
        !this.events.some(({ event }) => event === 'terminated'),
        `the session ended before ${what}\n${this.bodiesOf('output')
          .map(({ output }) => output)
          .join('')
          .slice(-2000)}`,
      );
      await once(this.#arrivals, 'event');
    }
  }

  #write(message) {
    const text = JSON.stringify({ ...message, seq: ++this.#seq });
    this.adapter.stdin.write(`Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`);
    return this.#seq;
  }

  #receive(message) {
    for (const violation of violationsIn(message)) this.#violations.add(violation);
    if (message.type === 'response') {
      assert.ok(
        this.#arrivals.emit(`response ${message.request_seq}`, message),
        `a second response to ${message.command}`,
      );
    } else if (message.type === 'event') {
      this.events.push(message);
      this.#arrivals.emit('event');
    } else {
      const body = this.reverse[message.command](message.arguments);
      this.#write({ type: 'response', request_seq: message.seq, command: message.command, success: true, body });
    }
  }
}
