import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterTest } from '../../support/cleanUp';
import { CLI, lineOf, ROOT } from '../../support/files';
import { readMessages, writeMessage } from './messages';

const PATIENCE_MS = 180_000;
const KEPT_OUTPUT = 2000;
const REST_MS = 250;
const TRAITS = {
  clientID: 'bench',
  pathFormat: 'path',
  linesStartAt1: true,
  columnsStartAt1: true,
  supportsVariableType: true,
  supportsVariablePaging: true,
  supportsInvalidatedEvent: true,
  supportsMemoryReferences: true,
};

export const named = (variables, name) => variables.find((variable) => variable.name === name);

/**
 * Asks any adapter for things in the order that VS Code does. Unlike the scenarios' client it keeps no history, so
 * that its own cost stays flat through a flood of output or thousands of steps.
 */
export class Editor {
  outputLength = 0;
  #lastOutput = '';
  #seq = 0;
  #mailboxes = new Map();
  #waiters = new Map();

  constructor(input, output, pid, close) {
    Object.assign(this, { output, pid, close });
    readMessages(input, (message) => this.#receive(message));
    for (const stream of [input, output]) stream.on('error', () => {});
    input.on('close', () => this.#waiters.forEach(({ fail }) => fail('the adapter closed the connection')));
  }

  /** Starts JVM Debug. With `probed`, `usage` works. */
  static ofOurs({ probed = false } = {}) {
    const flags = probed ? ['--expose-gc', '--require', path.join(__dirname, 'probe.cjs')] : [];
    const adapter = spawn(process.execPath, [...flags, CLI, 'dap'], {
      env: { ...process.env, XDG_CACHE_HOME: path.join(ROOT, '.test-cache') },
      stdio: ['pipe', 'pipe', 'inherit', ...(probed ? ['ipc'] : [])],
    });
    afterTest(() => adapter.kill('SIGKILL'));
    return Object.assign(new Editor(adapter.stdout, adapter.stdin, adapter.pid, () => adapter.stdin.end()), {
      adapter,
    });
  }

  static overTcp(port, pid) {
    const socket = connect({ host: '127.0.0.1', port, noDelay: true });
    return new Editor(socket, socket, pid, () => socket.destroy());
  }

  /** The adapter's CPU time and memory. `collect` runs its garbage collector first. */
  async usage({ collect = false } = {}) {
    this.adapter.send({ collect });
    return (await once(this.adapter, 'message', { signal: AbortSignal.timeout(PATIENCE_MS) }))[0];
  }

  /** The usage once background work, such as indexing the workspace, is over. */
  async usageAtRest() {
    for (let before = await this.usage(); ;) {
      await sleep(REST_MS);
      const after = await this.usage();
      if (after.cpuMs - before.cpuMs < REST_MS / 50) return after;
      before = after;
    }
  }

  async request(command, args = {}) {
    const seq = ++this.#seq;
    writeMessage(this.output, { seq, type: 'request', command, arguments: args });
    const { success, message, body = {} } = await this.#take(seq, `answer to ${command}`);
    if (!success) throw new Error(`${command} failed: ${message}`);
    return body;
  }

  /** The body of the oldest event of that name that no earlier call has taken. */
  async event(name) {
    return (await this.#take(name, `${name} event`)).body;
  }

  /** Only the program's latest output is kept. */
  async untilOutput(pattern) {
    while (!pattern.test(this.#lastOutput)) await this.#take('output', `output ${pattern}`);
    return pattern.exec(this.#lastOutput);
  }

  /** Initializes, launches or attaches, and runs `configure` before the program is let go. */
  async start(request, config, configure) {
    this.capabilities = await this.request('initialize', { ...TRAITS, adapterID: config.type });
    const started = this.request(request, { request, name: 'bench', ...config });
    const initialized = this.event('initialized');
    await Promise.race([initialized, started.then(() => initialized)]);
    await configure();
    await Promise.all([this.request('configurationDone'), started]);
  }

  async breakAt(file, markers, attributes) {
    const breakpoints = markers.map((marker) => ({ line: lineOf(file, marker), ...attributes }));
    return (await this.request('setBreakpoints', { source: { path: file }, breakpoints })).breakpoints;
  }

  useDefaultFilters() {
    const filters = this.capabilities.exceptionBreakpointFilters.filter((each) => each.default);
    return this.request('setExceptionBreakpoints', { filters: filters.map(({ filter }) => filter) });
  }

  /** Waits for a stop, and fills the thread, call stack and variable views. */
  async stop() {
    const stopped = await this.event('stopped');
    const { threadId } = stopped;
    const { threads } = await this.request('threads');
    const [frame] = (await this.request('stackTrace', { threadId, startFrame: 0, levels: 1 })).stackFrames;
    const [below, variables] = await Promise.all([
      this.request('stackTrace', { threadId, startFrame: 1, levels: 19 }),
      this.request('scopes', { frameId: frame.id }).then(({ scopes }) => this.children(scopes[0])),
    ]);
    return (this.view = { ...stopped, threads, frame, frames: [frame, ...below.stackFrames], variables });
  }

  /** Steps or continues, up to the next full view. */
  async go(command) {
    await this.request(command, { threadId: this.view.threadId });
    return this.stop();
  }

  async children({ variablesReference }, page) {
    return (await this.request('variables', { variablesReference, ...page })).variables;
  }

  async watch(expression) {
    return (await this.request('evaluate', { expression, frameId: this.view.frame.id, context: 'watch' })).result;
  }

  async disconnect(terminateDebuggee = false) {
    await this.request('disconnect', { terminateDebuggee });
    this.close();
  }

  #take(key, what) {
    const arrived = this.#mailboxes.get(key)?.shift();
    if (arrived) return Promise.resolve(arrived);
    return new Promise((resolve, reject) => {
      const settle = (how, outcome) => {
        clearTimeout(timer);
        this.#waiters.delete(key);
        how(outcome);
      };
      const fail = (reason) => settle(reject, new Error(`No ${what}: ${reason}.`));
      const timer = setTimeout(fail, PATIENCE_MS, `${PATIENCE_MS / 1000} s have passed`);
      this.#waiters.set(key, { deliver: (message) => settle(resolve, message), fail });
    });
  }

  #receive(message) {
    const key = message.type === 'response' ? message.request_seq : message.event;
    if (key === 'output' && message.body.category === 'stdout') {
      this.outputLength += message.body.output.length;
      this.#lastOutput = (this.#lastOutput + message.body.output.slice(-KEPT_OUTPUT)).slice(-KEPT_OUTPUT);
    }
    if (this.#waiters.has(key)) this.#waiters.get(key).deliver(message);
    else if (key !== 'output' && !this.#mailboxes.get(key)?.push(message)) this.#mailboxes.set(key, [message]);
  }
}
