import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { connect } from 'node:net';
import path from 'node:path';
import { afterTest } from './cleanUp';
import { ROOT } from './files';
import { Process } from './jvm';
import { Session } from './session';

/** A JVM Debug Terminal in an editor that is a process of its own, and so can be killed or frozen. */
export class Terminal {
  /** The names of all the JVMs that have asked for a session. */
  names = [];
  #messages = [];
  #stderr = '';

  /** `env` is the editor's own. Other options are those of `DebugTerminal`, and `usersVariables`. */
  static async open({ env, ...options }) {
    const terminal = new Terminal({ patienceMs: 60_000, ...options }, env);
    const [line] = await once(terminal.editor.stdout, 'data');
    terminal.port = Number(/:(\d+)/.exec(line)[1]);
    terminal.env = (await terminal.next('env')).env;
    return terminal;
  }

  constructor(options, env) {
    this.editor = fork(path.join(__dirname, 'terminalEditor.ts'), [JSON.stringify(options)], {
      execArgv: ['--import', 'tsx'],
      cwd: ROOT,
      env: { ...process.env, XDG_CACHE_HOME: path.join(ROOT, '.test-cache'), ...env },
      silent: true,
    });
    this.ended = once(this.editor, 'exit');
    this.editor.stderr.on('data', (text) => (this.#stderr += text));
    this.editor.on('message', (message) => {
      this.#messages.push(message);
      if (message.configuration) this.names.push(message.configuration.name);
    });
  }

  async close(signal = 'SIGTERM') {
    this.editor.kill(signal);
    await this.ended;
    assert.equal(this.#stderr, '', 'the editor wrote to stderr');
  }

  /** The first message with this key that no earlier call took. */
  async next(key) {
    for (;;) {
      const at = this.#messages.findIndex((message) => key in message);
      if (at >= 0) return this.#messages.splice(at, 1)[0];
      await once(this.editor, 'message');
    }
  }

  /** Runs a command as a shell does, in a process group of its own. Its `stdout` is kept apart too. */
  run(command, args, { env, ...options } = {}) {
    const job = new Process(command, args, {
      env: { ...process.env, ...this.env, ...env },
      detached: true,
      ...options,
    });
    job.stdout = '';
    job.child.stdout.on('data', (text) => (job.stdout += text));
    job.signalGroup = (signal) => process.kill(-job.pid, signal);
    afterTest(() => {
      try {
        job.signalGroup('SIGKILL');
      } catch {
        // All have ended.
      }
    });
    return job;
  }

  /** Starts the session of the next JVM. Options are those of `Session.start`. */
  async session(options) {
    const { configuration, id } = await this.next('configuration');
    const socket = connect({ port: this.port, host: '127.0.0.1', noDelay: true });
    const adapter = Object.assign(new EventEmitter(), { stdin: socket, stdout: socket, stderr: new EventEmitter() });
    socket.on('close', () => adapter.emit('close'));
    const session = Object.assign(await Session.open({ adapter }), { configuration });
    await session.start('attach', configuration, options);
    this.editor.send({ settled: id });
    return session;
  }

  /** As when the editor fails to start the next JVM's session. */
  async refuseSession() {
    this.editor.send({ settled: (await this.next('configuration')).id });
  }
}
