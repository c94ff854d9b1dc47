import assert from 'node:assert/strict';
import path from 'node:path';
import { DapClient } from './dapClient';
import { lineOf } from './files';
import { fixtureClasses, fixtureFolders, fixtureSource } from './jdks';

const TRAITS = {
  adapterID: 'jvm',
  supportsProgressReporting: true,
  supportsInvalidatedEvent: true,
  supportsRunInTerminalRequest: true,
};

/** Debugging in the present must be the same with a recording as without. */
export const RECORDS_ALL = process.env.JVM_DEBUG_TEST_RECORD === '1';

/** A debugging session in a user's terms. Lines are named by their markers in `file`. */
export class Session extends DapClient {
  static async open(options = {}) {
    const session = new Session(options);
    session.capabilities = await session.request('initialize', { ...TRAITS, ...options.traits });
    return session;
  }

  /** `breakAt` takes markers, or objects with a `marker` and DAP's own attributes. `before` runs ahead of the program. */
  async start(request, config, { file, breakAt = [], filters, before } = {}) {
    this.file = file;
    await this.request(request, RECORDS_ALL && request === 'launch' ? { record: true, ...config } : config);
    await this.event('initialized');
    if ([breakAt].flat().length > 0) this.breakpoints = await this.breakAt(...[breakAt].flat());
    if (filters) await this.catchExceptions(filters);
    await before?.(this);
    await this.request('configurationDone');
    return this;
  }

  breakAt(...places) {
    return this.breakIn(this.file, ...places);
  }

  async breakIn(file, ...places) {
    const breakpoints = places
      .map((place) => (typeof place === 'string' ? { marker: place } : place))
      .map(({ marker, ...rest }) => ({ line: marker && lineOf(file, marker), ...rest }));
    return (await this.request('setBreakpoints', { source: { path: file }, breakpoints })).breakpoints;
  }

  /** Takes conditions by filter id. */
  catchExceptions(filters) {
    return this.request('setExceptionBreakpoints', {
      filters: [],
      filterOptions: Object.entries(filters).map(([filterId, condition]) => ({ filterId, condition })),
    });
  }

  /** Waits for the next stop, and makes its top frame the current one. */
  async nextStop(matches) {
    const stop = await this.event('stopped', matches);
    this.threadId = stop.threadId;
    [this.frame] = await this.stack({ levels: 1 });
    return stop;
  }

  async expectStop(marker, locals = {}, file = this.file) {
    const stop = await this.nextStop();
    assert.equal(
      `${this.frame.source?.path}:${this.frame.line}`,
      `${file}:${lineOf(file, marker)}`,
      `expected @${marker}, but stopped in ${this.frame.name} at line ${this.frame.line} (${stop.reason})`,
    );
    const actual = Object.keys(locals).length > 0 ? valuesOf(await this.locals()) : {};
    for (const [name, value] of Object.entries(locals)) assert.equal(actual[name], value, `${name} at @${marker}`);
    return stop;
  }

  /** Waits for the program's end, which no further stop may precede, and gives its exit code. */
  async expectExit() {
    const stopped = this.event('stopped').then(
      async (stop) =>
        assert.fail(`stopped again: ${JSON.stringify([stop, (await this.stack({ threadId: stop.threadId }))[0]])}`),
      () => {},
    );
    const [{ exitCode }] = await Promise.all([this.event('exited'), this.event('terminated'), stopped]);
    return exitCode;
  }

  continue(args) {
    return this.request('continue', { threadId: this.threadId, ...args });
  }

  /** `command` is next, stepIn or stepOut. */
  async step(command, marker, locals, args) {
    await this.request(command, { threadId: this.threadId, ...args });
    return marker ? this.expectStop(marker, locals) : this.nextStop();
  }

  async stack(args) {
    return (await this.request('stackTrace', { threadId: this.threadId, ...args })).stackFrames;
  }

  async threadNamed(name) {
    return (await this.request('threads')).threads.find((thread) => thread.name.replace(/ \[.*/, '') === name);
  }

  async scopes(frame = this.frame) {
    return (await this.request('scopes', { frameId: frame.id })).scopes;
  }

  async locals(frame = this.frame) {
    return this.children((await this.scopes(frame))[0]);
  }

  async children({ variablesReference }, args) {
    return (await this.request('variables', { variablesReference, ...args })).variables;
  }

  /** The row at the end of a path of names that starts in Locals. */
  async variable(...names) {
    let row = (await this.scopes())[0];
    for (const name of names) {
      const rows = await this.children(row);
      row = rows.find((each) => each.name === name);
      assert.ok(row, `no ${name} among ${rows.map((each) => each.name)}`);
    }
    return row;
  }

  evaluate(expression, context = 'watch') {
    return this.request('evaluate', { expression, context, frameId: this.frame.id });
  }

  async valueOf(expression, context) {
    return (await this.evaluate(expression, context)).result;
  }

  errorOf(expression, context = 'watch') {
    return this.refusal('evaluate', { expression, context, frameId: this.frame.id });
  }
}

export function valuesOf(rows) {
  return Object.fromEntries(rows.map(({ name, value }) => [name, value]));
}

/** A short-lived JVM starts sooner without its optimizing compiler and its parallel collector. */
export const QUICK_START = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Xshare:auto'];

export function fixtureConfig(jdk, mainClass) {
  return {
    mainClass,
    javaExec: jdk.java,
    classPaths: [fixtureClasses(jdk)],
    cwd: fixtureFolders(jdk)[0],
    sourcePaths: fixtureFolders(jdk),
    vmArgs: QUICK_START,
  };
}

/** Launches a program of test/fixtures. Options that `start` does not know are launch attributes. */
export async function launch(jdk, mainClass, { breakAt, filters, before, traits, ...config } = {}) {
  const session = await Session.open({ traits });
  return session.start(
    'launch',
    { ...fixtureConfig(jdk, mainClass), ...config },
    { file: fixtureSource(jdk, mainClass), breakAt, filters, before },
  );
}

/** Launches a source file in a folder, which the adapter compiles. */
export async function launchFile(jdk, folder, name, { breakAt, filters, before, ...config } = {}) {
  const file = path.join(folder, name);
  return (await Session.open()).start(
    'launch',
    { mainClass: file, cwd: folder, javaExec: jdk.java, ...config },
    { file, breakAt, filters, before },
  );
}
