import assert from 'node:assert/strict';
import { once } from 'node:events';
import { connect } from 'node:net';
import { encodeMessage } from '../../src/dap/transport/framing';
import { DAP_TYPES } from '../support/dapTypes';
import { CLI, edit, folderWith } from '../support/files';
import { JDKS } from '../support/jdks';
import { Process } from '../support/jvm';
import { launch, launchFile, Session } from '../support/session';

const [jdk] = JDKS;
/** Too little for the adapter to keep what it must refuse. */
const SMALL_HEAP = { NODE_OPTIONS: '--max-old-space-size=64' };

describe('malformed DAP', () => {
  it('is named in the console, and the next request is answered', async () => {
    const session = await Session.open({ env: SMALL_HEAP });
    const framed = (text) => `Content-Length: ${text.length}\r\n\r\n${text}`;
    for (const [bytes, cause] of [
      ['hello\r\n\r\n', /"hello.*" is not a header with a Content-Length/],
      ['Content-Length: -5\r\n\r\n', /"Content-Length: -5.*" is not a header/],
      [`Content-Type: ${'x'.repeat(2000)}`, /is not a header/],
      [`Content-Length: 99999999999\r\n\r\n${'x'.repeat(70_000_000)}`, /99999999999 bytes, and the limit is 33554432/],
      [framed('{"seq":'), /is not JSON/],
      [framed(''), /is not JSON/],
      [framed('null'), /is not a JSON object/],
      [framed('{"seq":1}'), /"type" is neither/],
      [framed('{"type":"request","command":"threads"}'), /needs an integer "seq"/],
      [framed('{"type":"request","seq":1,"command":{}}'), /a string "command"/],
    ]) {
      session.adapter.stdin.write(bytes);
      assert.deepEqual(await session.request('threads'), { threads: [] });
      assert.match((await session.event('output')).output, cause);
    }
    const deep = JSON.parse(`${'['.repeat(1000)}${']'.repeat(1000)}`);
    assert.match(await session.refusal('launch', { args: deep }), /nested too deeply: the limit is 100 levels/);
    assert.match(await session.refusal('threads', 5), /"arguments" must be an object, but it is 5/);
    assert.equal(
      await session.refusal('setBreakpoints', { source: {}, breakpoints: [{ line: '7' }] }),
      'In setBreakpoints, "breakpoints[0].line" must be an integer, but it is "7".',
    );
  });

  it('closes a socket that starts with HTTP, so that a web page cannot send requests', async () => {
    const server = new Process(process.execPath, [CLI, 'dap', '--port', '0']);
    const [, port] = await server.untilOutput(/127\.0\.0\.1:(\d+)/);
    const request = encodeMessage({ seq: 1, type: 'request', command: 'initialize' });
    let answer = '';
    const socket = connect(Number(port), '127.0.0.1').on('data', (text) => (answer += text));
    socket.write(`POST / HTTP/1.1\r\nContent-Length: ${request.length}\r\n\r\n${request}`);
    await new Promise((resolve) => socket.on('error', () => {}).on('close', resolve));
    assert.equal(answer, '');

    const next = connect(Number(port), '127.0.0.1');
    next.write(request);
    assert.match(`${await once(next, 'data')}`, /"success":true/);
    next.destroy();
  });

  const WRONG = [null, undefined, true, -1, 1.5, 2 ** 53 - 1, '', 'file://%', [null], { toString: 1 }];
  /** What the JavaScript engine and Node say of a value that nobody checked. */
  const UNCHECKED =
    /Cannot read prop|Cannot convert|Cannot destr|not a function|not iterable|Invalid |Received |ERR_|URI malf|\[object|undefined|NaN/;

  /** Copies of `good` with one wrong value, in each place that it or its type in DAP has. */
  function variants(good, type) {
    if (typeof type === 'string') return variants(good, DAP_TYPES[type]);
    if (Array.isArray(good)) return [...WRONG, ...variants(good[0], type?.element).map((each) => [each])];
    if (typeof good !== 'object' && !type?.fields) return WRONG;
    const names = Object.keys({ ...good, ...type?.fields }).filter((name) => !['sources', 'checksums'].includes(name));
    const changed = (name) =>
      variants(good?.[name], type?.fields?.[name]?.type).map((each) => ({ ...good, [name]: each }));
    return [...WRONG, ...names.flatMap(changed)];
  }

  async function tryVariants(session, requests) {
    const faults = new Set();
    for (const [command, good] of Object.entries(requests)) {
      const type = DAP_TYPES[`${command[0].toUpperCase()}${command.slice(1)}Arguments`];
      const responses = await Promise.all(variants(good, type).map((args) => session.send(command, args)));
      for (const { message = '', body } of responses) {
        const texts = [message, ...(body?.breakpoints ?? []).map((each) => each.message ?? '')];
        for (const text of texts.filter((each) => UNCHECKED.test(each))) faults.add(`${command}: ${text}`);
      }
    }
    assert.deepEqual([...faults], []);
  }

  it("gets errors that name the cause for wrong values in any request's arguments", async () => {
    const session = await launch(jdk, 'app.Steps', { breakAt: 'twiceReturn' });
    await session.expectStop('twiceReturn');
    const [{ variablesReference }] = await session.scopes();
    const { id: frameId, source, line, instructionPointerReference: address } = session.frame;
    const { threadId } = session;
    const variable = { variablesReference, name: 'number' };
    // Requests that would let the program run name a thread that is not there.
    const noThread = { threadId: 9999 };
    await tryVariants(session, {
      setBreakpoints: { source, breakpoints: [{ line }] },
      setFunctionBreakpoints: { breakpoints: [{ name: 'Steps#name' }] },
      setDataBreakpoints: { breakpoints: [{ dataId: 'a' }] },
      setInstructionBreakpoints: { breakpoints: [{ instructionReference: address }] },
      setExceptionBreakpoints: { filters: ['uncaught'], filterOptions: [{ filterId: 'uncaught' }] },
      dataBreakpointInfo: variable,
      breakpointLocations: { source, line },
      stackTrace: { threadId },
      exceptionInfo: { threadId },
      scopes: { frameId },
      variables: { variablesReference },
      setVariable: { ...variable, value: '2' },
      evaluate: { expression: 'number', frameId },
      setExpression: { expression: 'number', value: '2', frameId },
      completions: { text: 'numb', column: 5, frameId },
      disassemble: { memoryReference: address, instructionCount: 1 },
      stepInTargets: { frameId },
      source: { source, sourceReference: 1 },
      modules: { moduleCount: 1 },
      threads: {},
      cancel: {},
      next: noThread,
      stepIn: noThread,
      stepOut: noThread,
      restartFrame: { frameId: 9999 },
      terminateThreads: { threadIds: [9999] },
      forceReturn: { ...noThread, expression: '1' },
      throwException: { ...noThread, expression: 'null' },
      interruptThread: noThread,
      pauseOthers: noThread,
      continueOthers: noThread,
      frameInfo: { frameId },
      showCommand: { command: ':help', frameId, variable },
      updateSettings: { settings: { suspend: 'thread', stepFilters: { skipClasses: ['a'] } } },
      writeInput: { text: 'a' },
    });
    assert.equal(await session.valueOf('result'), '4');
    await tryVariants(session, { pause: { threadId }, pauseAll: { threadId } });
    await tryVariants(await Session.open(), {
      initialize: {},
      continue: noThread,
      restart: {},
      terminate: {},
      downloadSources: { source },
      // Each stays wrong in one attribute, so that nothing is started or dialled.
      launch: {
        mainClass: 'a',
        args: ['a'],
        env: { A: 'a' },
        cwd: 'a',
        classPaths: ['a'],
        settings: {},
        stopOnEntry: 5,
      },
    });
  });
});

describe('a failed request', () => {
  it('has an id that tells its kind', async () => {
    const idOf = async (command, args) => (await session.send(command, args)).body.error.id;
    const folder = folderWith({
      'Main.java': 'class Main {\n public static void main(String[] a) {\n a = null; // @stop\n }\n}',
    });
    const session = await launchFile(jdk, folder, 'Main.java', { breakAt: 'stop' });
    await session.expectStop('stop');
    assert.equal(await idOf('evaluate', { expression: 'nowhere', frameId: session.frame.id }), 1000);
    assert.equal(await idOf('nothing'), 1001);
    assert.equal(await idOf('frameInfo', { frameId: 'one' }), 1001);
    assert.equal(await idOf('scopes', { frameId: 999 }), 1002);
    edit(session.file, 'class Main {', 'class Main implements {');
    assert.equal(await idOf('redefineClasses'), 1007);
    edit(session.file, 'implements', 'implements Cloneable');
    assert.equal(await idOf('redefineClasses'), 1008);
    assert.match(await session.refusal('redefineClasses'), /^Hot code replace failed:/);
    await session.continue();
    await session.expectExit();
    assert.equal(await idOf('classHistogram'), 1004);
  });
});

describe('requests for a single thread', () => {
  it('step and resume that thread alone, though all were stopped', async () => {
    const session = await launch(jdk, 'app.Workers', { args: '0 0', breakAt: { marker: 'started', mode: 'all' } });
    await session.expectStop('started');
    const sleeper = await session.threadNamed('sleeper');
    await session.request('interruptThread', { threadId: sleeper.id });
    await session.breakAt({ marker: 'joined', mode: 'thread' });
    await session.step('next', undefined, undefined, { singleThread: true });
    assert.deepEqual(await session.continue({ singleThread: true }), { allThreadsContinued: false });
    await session.expectStop('joined');
    assert.match((await session.stack({ threadId: sleeper.id }))[0].name, /sleep/);
    assert.equal(session.output(), '');

    await session.continue({ threadId: sleeper.id, singleThread: true });
    await session.untilOutput(/sleeper ended/);
    assert.doesNotMatch(session.output(), /done/);
  });
});

describe('the console', () => {
  it('completes after the trigger character, and refuses at once what would take long to check', async () => {
    const session = await launch(jdk, 'app.Steps', { breakAt: 'start' });
    await session.expectStop('start');
    const text = `args${session.capabilities.completionTriggerCharacters[0]}`;
    const { targets } = await session.request('completions', { text, column: 6, frameId: session.frame.id });
    assert.ok(targets.some(({ label }) => label === 'length'));

    const nested = (wrap, core) => Array.from({ length: 30 }).reduce((inner) => wrap(inner), core);
    const submitted = (inner) => `java.util.concurrent.ForkJoinPool.commonPool().submit(() -> ${inner})`;
    for (const [expression, error] of [
      [`${'a.'.repeat(9000)}a`, /Cannot find a\b/],
      [`${'a.B.'.repeat(4000)}a`, /Cannot find the class a\.B/],
      [`new ${'a.'.repeat(9000)}B()`, /Cannot find the class a\.a/],
      [nested(submitted, 'nowhere'), /Cannot find nowhere/],
      [nested(submitted, 'twice(true)'), /No twice takes/],
      [
        nested((inner) => `IntStream.of(1).iterator().forEachRemaining(n -> ${inner})`, 'twice(true)'),
        /nests too many lambdas/,
      ],
      [`int n = ${nested((inner) => `switch (1) { default -> ${inner}; }`, 'true * 2')};`, /nests too many|\*/],
    ]) {
      assert.match(await session.errorOf(expression, 'repl'), error);
    }
  });
});

describe('Helix, which selects the thread of each thread event', () => {
  it('hears only of the thread that stops first', async () => {
    const options = { args: '0 0', breakAt: 'started', traits: { clientID: 'hx' } };
    const session = await launch(jdk, 'app.Workers', options);
    const { threadId } = await session.expectStop('started');
    await session.step('next');
    assert.deepEqual(session.bodiesOf('thread'), [{ reason: 'started', threadId }]);
  });
});
