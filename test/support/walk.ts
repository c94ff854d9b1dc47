// A random walk over a real JVM, as an impatient user of an editor would take it.
import assert from 'node:assert/strict';
import { cpSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { folderWith, lineOf } from './files';
import { fixtureClasses, fixtureSource } from './jdks';
import { attach, listeningFixture } from './jvm';

const MILL_RESULT = /^result \[171\/6, sifted 12542500\] lost 0 halves 0 locked false$/m;
const STACK_TRACE = /^\tat /m;
const IN_FLIGHT = 4;
/** A JVM that has had some 500 debuggers cannot exit, as docs/safety.md says. */
const MOST_ATTACHES = 450;
const HANG_MS = 40_000;
/** What a fault of the adapter's own sounds like, as against a refusal. */
const SLIP = /Cannot read prop|is not a function|is not iterable|^Missing |malformed|undefined|\[object /;
const NOTABLE = { timedOut: /^Timed out after/, locked: /needs a lock|for a lock/, short: /nearly full/ };
const EXPRESSIONS = [
  ...['this', 'sacks', 'total + 1', 'rounds', 'depth * 2', 'text', 'grains[1]', 'nothing.here', '1 +', 'Mill.RESULTS'],
  ...[
    'sacks.get(0).weight()',
    'store.toString()',
    '"a" + Mill.received',
    'Mill.fold(8)',
    'Mill.parse("y")',
    'new int[100]',
  ],
  ...['Mill.sent()', 'Mill.CHUTE.size()', 'java.util.List.of(1, 2).stream().map(n -> n * 2).toList()', '1 / 0'],
];
/** These take locks or interrupts, or outlast the time limit. What a killed adapter leaves of them is not the program's. */
const SLOW_WATCHES = ['Mill.received()', 'Mill.received()', 'Mill.CHUTE.toString()', 'Mill.slowly()', 'Mill.nap(600)'];
const ENDLESS = [
  ...['Mill.spin()', 'Mill.nap(Long.MAX_VALUE)', 'Mill.fold(90)', 'Mill.received()'],
  ...['CountDownLatch(1).await()', 'Semaphore(0).acquireUninterruptibly()', 'CompletableFuture<>().join()'].map(
    (wait) => `new java.util.concurrent.${wait}`,
  ),
];
const COLLISIONS = [
  ['carry', 'Mill.received()'],
  ['carry', 'Mill.received()'],
  ['locked', 'Mill.sent()'],
  ['locked', 'java.util.stream.LongStream.generate(Mill::sent).findFirst()'],
];
const HOT_RULES = [
  { condition: 'grain < 0' },
  { condition: 'passed == -grain - 1' },
  { condition: 'grain == 4321 && Mill.sent % 5 == 0' },
  { condition: '1 / (grain - 4999) > 1' },
  { hitCondition: '%20011' },
  { condition: 'grain == 7', hitCondition: '%20' },
  { condition: 'grain == 99', logMessage: 'passed {passed}' },
  { hitCondition: '%9001', logMessage: '{grain} {Mill.fold(4)}' },
];
const CONDITIONS = [
  'false',
  'Mill.sent % 64 == 0',
  'Mill.fold(3) == 9',
  'nothing',
  'Thread.currentThread().getName().endsWith("1")',
];

/** Mulberry32. */
function generator(seed) {
  return () => {
    let mixed = Math.imul((seed = (seed + 0x6d2b79f5) | 0) ^ (seed >>> 15), 1 | seed);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

const weighted = (choices) => choices.flatMap(([weight, choice]) => Array(weight).fill(choice));

class Walker {
  inFlight = new Set();
  recent = [];
  tally = {};
  faults = [];

  constructor(jdk, jvm, classes, seed) {
    const [file, sieve] = ['app.Mill', 'app.Sieve'].map((name) => fixtureSource(jdk, name));
    Object.assign(this, { jdk, jvm, classes, random: generator(seed), file, sieve });
    jvm.untilOutput(STACK_TRACE).then(
      () => this.fail('a thread of the program has failed'),
      () => {},
    );
    this.lines = readFileSync(this.file, 'utf8')
      .split('\n')
      .flatMap((text, at) => (text.includes('// @') ? [at + 1] : []));
  }

  pick(items) {
    return items[Math.floor(this.random() * items.length)];
  }

  /** Mostly a recent one, and now and then one that is long stale. */
  handle(known) {
    return this.pick(this.random() < 0.9 ? known.slice(-3) : known) ?? 1;
  }

  async connect() {
    const settings = { evaluationTimeout: 500, suspend: this.random() < 0.3 ? 'all' : 'thread' };
    this.session = await attach(this.jdk, 'app.Mill', {
      port: this.jvm.port,
      settings,
      trace: process.env.JVM_DEBUG_WALK_TRACE,
    });
    Object.assign(this, { seen: 0, stopped: [], frames: [], variables: [], isDoomed: this.random() < 0.3 });
    const { threads } = await this.session.request('threads');
    this.threads = threads.filter(({ name }) => /^(miller|carter|sifter|main)/.test(name)).map(({ id }) => id);
  }

  send(command, args, then = () => {}) {
    const { session } = this;
    const sent = session.send(command, args);
    this.recent = [...this.recent.slice(-30), `${command} ${JSON.stringify(args)}`];
    const timer = setTimeout(() => this.fail(`no answer to ${command} ${JSON.stringify(args)}`), HANG_MS);
    const done = Promise.race([sent, session.ended.then(() => undefined), this.failed]).then((response) => {
      clearTimeout(timer);
      this.inFlight.delete(done);
      if (response?.success) this.count(command);
      for (const [what, words] of Object.entries(NOTABLE)) if (words.test(response?.message)) this.count(what);
      if (response?.success && session === this.session) then(response.body);
      if (SLIP.test(response?.message ?? '')) this.fail(`${command} ${JSON.stringify(args)}: ${response.message}`);
    });
    this.inFlight.add(Object.assign(done, { seq: sent.seq }));
    return done;
  }

  failed = new Promise((resolve) => (this.giveUp = resolve));

  fail(what) {
    this.faults.push(
      `${what}\nthe program said:\n${this.jvm.output.replaceAll(/Listening.*\n/g, '').slice(0, 2500)}\nafter:\n${this.recent.join('\n')}`,
    );
    this.giveUp();
  }

  thread() {
    for (const { event, body } of this.session.events.slice(this.seen))
      if (event === 'stopped') this.stopped.push(body.threadId);
    this.seen = this.session.events.length;
    return this.random() < 0.8 && this.stopped.length > 0 ? this.pick(this.stopped.slice(-2)) : this.pick(this.threads);
  }

  breakpoint() {
    const extras = [
      {},
      {},
      { condition: this.pick(CONDITIONS) },
      { hitCondition: '%7' },
      { logMessage: '{Mill.sent}', hitCondition: '%50' },
      { mode: 'all' },
    ];
    return { line: this.pick(this.lines), ...this.pick(extras) };
  }

  some(make) {
    return Array.from({ length: Math.floor(this.random() * 3) }, make);
  }

  keep = (rows) => this.variables.push(...rows.map((row) => row.variablesReference).filter(Boolean));

  stack(threadId, levels) {
    return this.send('stackTrace', { threadId, levels }, ({ stackFrames }) =>
      this.frames.push(...stackFrames.map(({ id }) => id).reverse()),
    );
  }

  /** As another build would rewrite a class, with a new constant in a method that the threads are running. */
  swap() {
    const file = path.join(this.classes, 'app', this.pick(['Mill.class', 'Sieve.class']));
    const edited = readFileSync(file, 'latin1').replace(/(?<=edition-)\d/, (digit) => `${(Number(digit) + 1) % 10}`);
    writeFileSync(`${file}.new`, edited, 'latin1');
    renameSync(`${file}.new`, file);
    return this.send('redefineClasses', {}, ({ changedClasses }) => this.count('swapped', changedClasses.length));
  }

  /** A watch is given up by itself, and a call in the console is cancelled. */
  async slowCall() {
    if (this.isDoomed) return;
    const frameId = this.frames.at(-1);
    if (this.random() < 0.4)
      return void this.send('evaluate', { expression: this.pick(SLOW_WATCHES), frameId, context: 'watch' });
    const call = this.send('evaluate', { expression: this.pick(ENDLESS), frameId, context: 'repl' });
    if (await Promise.race([call.then(() => true), sleep(20)])) return;
    this.count('cut short');
    await this.send('cancel', { requestId: call.seq });
  }

  /** Stops one thread inside a lock and another outside, and has the second ask for that lock. */
  async collide() {
    if (this.isDoomed) return;
    const [marker, expression] = this.pick(COLLISIONS);
    const breakpoints = [marker, 'round'].map((each) => ({ line: lineOf(this.file, each) }));
    const { session } = this;
    const since = session.events.length;
    let ids = [];
    await this.send('setBreakpoints', { source: { path: this.file }, breakpoints }, (body) => {
      ids = body.breakpoints.map(({ id }) => id);
    });
    const stopAt = (id) => session.events.slice(since).findLast(({ body }) => body?.hitBreakpointIds?.includes(id));
    await this.send('continueAll', {});
    for (let turn = 0; turn < 10 && !ids.every(stopAt); turn++) {
      await sleep(10);
      const outside = !stopAt(ids[0]) && stopAt(ids[1]);
      if (outside) await this.send('continue', { threadId: outside.body.threadId, singleThread: true });
    }
    await this.stack(stopAt(ids[1])?.body.threadId ?? this.thread(), 1);
    this.send('evaluate', { expression, frameId: this.frames.at(-1), context: 'watch' });
    if (this.random() < 0.5) await Promise.all(this.inFlight);
  }

  count(what, times = 1) {
    this.tally[what] = (this.tally[what] ?? 0) + times;
  }

  looks = 0;
  looking = weighted([
    [2, () => this.stack(this.thread(), this.pick([1, 3, 20]))],
    [1, () => this.send('scopes', { frameId: this.handle(this.frames) }, ({ scopes }) => this.keep(scopes))],
    [
      4,
      () =>
        this.send('variables', { variablesReference: this.handle(this.variables) }, ({ variables }) =>
          this.keep(variables),
        ),
    ],
    [
      5,
      () =>
        this.send(
          'evaluate',
          {
            expression: this.pick(EXPRESSIONS),
            frameId: this.handle(this.frames),
            context: this.pick(['watch', 'watch', 'hover']),
          },
          (result) => this.keep([result]),
        ),
    ],
  ]);

  actions = weighted([
    [
      6,
      () =>
        this.send('setBreakpoints', { source: { path: this.file }, breakpoints: this.some(() => this.breakpoint()) }),
    ],
    [
      1,
      () =>
        this.send('setFunctionBreakpoints', {
          breakpoints: this.some(() => ({ name: this.pick(['Mill.parse', 'Sack#weight', 'No.such']) })),
        }),
    ],
    [
      1,
      () =>
        this.send('setExceptionBreakpoints', {
          filters: this.some(() => this.pick(['uncaught', 'userUnhandled', 'caught'])),
        }),
    ],
    [
      1,
      () =>
        this.send('dataBreakpointInfo', { name: 'rounds', frameId: this.handle(this.frames) }, ({ dataId }) =>
          this.send('setDataBreakpoints', { breakpoints: dataId ? [{ dataId }] : [] }),
        ),
    ],
    [1, () => this.send('setDataBreakpoints', { breakpoints: [] })],
    [
      18,
      () =>
        this.send(this.pick(['next', 'next', 'stepIn', 'stepOut']), {
          threadId: this.thread(),
          granularity: this.pick(['line', 'line', 'instruction']),
          singleThread: this.random() < 0.2,
        }),
    ],
    [7, () => this.send('continue', { threadId: this.thread(), singleThread: this.random() < 0.2 })],
    [3, () => this.send('pause', { threadId: this.pick(this.threads) })],
    [
      2,
      () =>
        this.send(this.pick(['pauseAll', 'pauseOthers', 'continueAll', 'continueOthers']), { threadId: this.thread() }),
    ],
    [4, () => this.send('threads')],
    ...this.looking.map((action) => [2, action]),
    [1, () => this.send('evaluate', { expression: this.pick([':threads', ':deadlocks']), context: 'repl' })],
    [1, () => this.send('exceptionInfo', { threadId: this.thread() })],
    [3, () => this.send('cancel', { requestId: this.pick([...this.inFlight])?.seq ?? 1 })],
    [4, () => sleep(2)],
    [2, () => this.pick(this.rareActions)()],
  ]);

  rareActions = weighted([
    [
      4,
      () =>
        this.send('setBreakpoints', {
          source: { path: this.sieve },
          breakpoints: this.random() < 0.75 ? [{ line: lineOf(this.sieve, 'hot'), ...this.pick(HOT_RULES) }] : [],
        }),
    ],
    [2, () => this.swap()],
    [2, () => this.collide()],
    [1, async () => this.jvm.type(this.pick(['hoard', 'free', 'free']))],
  ]);

  /** Requests overlap. Now and then the user stays at a stop for a while, and mostly looks. */
  async act() {
    if (this.looks <= 0 && this.random() < 0.12) {
      const threadId = this.thread();
      if (this.random() < 0.5) await this.send('pause', { threadId });
      await this.stack(threadId, 3).then(() =>
        this.send('scopes', { frameId: this.frames.at(-1) }, ({ scopes }) => this.keep(scopes)),
      );
      this.looks = 12;
      if (this.random() < 0.3) await this.slowCall();
    }
    const action = this.pick(this.looks-- > 0 && this.random() < 0.9 ? this.looking : this.actions)();
    if (!action.seq) await action;
  }

  /** By Disconnect, with requests still under way, or by the adapter's sudden death. */
  async reconnect() {
    if (this.random() < 0.4) (await this.release())();
    const wasKilled = this.isDoomed;
    if (wasKilled) this.session.adapter.kill('SIGKILL');
    else await this.send('disconnect', {});
    this.session.adapter.stdin.end();
    await Promise.all([...this.inFlight, this.session.ended]);
    await this.connect();
    // The agent can lose a thread when its link breaks, which the next attach mends. A clean Disconnect must not.
    this.mayHaveStrays ||= wasKilled;
  }

  /** Every thread must run with the debugger still attached, since leaving would resume a forgotten one. */
  async release() {
    while (this.inFlight.size > 0) await Promise.all(this.inFlight);
    const { session } = this;
    await Promise.all([session.breakAt(), session.breakIn(this.sieve)]);
    for (const command of ['setFunctionBreakpoints', 'setDataBreakpoints'])
      await session.request(command, { breakpoints: [] });
    await session.request('setExceptionBreakpoints', { filters: [] });
    // A step that is still under way ends in one more stop.
    let isOver = false;
    const resume = () =>
      session.event('stopped').then(
        () => isOver || session.send('continueAll').then(resume),
        () => {},
      );
    session.events.length = this.seen = 0;
    void resume();
    await session.request('continueAll');
    await session.breakAt({ marker: 'count', logMessage: 'alive {name}' });
    const alive = Promise.all([0, 1, 2].map((number) => session.untilOutput(`alive miller-${number}`, 'console')));
    if (!(await Promise.race([alive, this.failed, sleep(HANG_MS, undefined, { ref: false })])))
      this.fail(
        `a thread stays suspended:\n${(await session.request('threadDump')).text}\n${[...new Set(session.output('console').split('\n'))].join('\n')}`,
      );
    if (!this.mayHaveStrays && /earlier debugger/.test(session.output('console')))
      this.fail('Disconnect left a thread suspended');
    this.mayHaveStrays = false;
    await session.breakAt();
    return () => (isOver = true);
  }
}

/** Takes `count` actions, and resolves with how many of each kind succeeded. */
export async function walk(jdk, seed, count) {
  const actionsPerAttach = Math.max(500, Math.ceil(count / MOST_ATTACHES));
  const classes = folderWith();
  cpSync(fixtureClasses(jdk), classes, { recursive: true });
  const vmArgs = ['-Xmx48m', '-XX:-UseGCOverheadLimit', '-XX:SoftRefLRUPolicyMSPerMB=1000000'];
  const jvm = await listeningFixture(jdk, 'app.Mill', { vmArgs, classes, outlastsKills: true });
  await jvm.untilOutput(/ready/);
  const walker = new Walker(jdk, jvm, classes, seed);
  await walker.connect();
  // Chance may choose none in a short walk.
  await walker.swap();
  for (let done = 1; done <= count && walker.faults.length === 0; done++) {
    while (walker.inFlight.size >= IN_FLIGHT) await Promise.race(walker.inFlight);
    if (done % actionsPerAttach === 0 && done < count) await walker.reconnect();
    else await walker.act();
  }
  assert.ok(walker.faults.length === 0, `seed ${seed}: ${walker.faults[0]}`);
  await walker.release();
  assert.ok(walker.faults.length === 0, `seed ${seed}: ${walker.faults[0]}`);
  jvm.type('');
  const ended = await Promise.race([jvm.exited, sleep(HANG_MS, 'a thread stays suspended', { ref: false })]);
  if (ended !== 0) {
    // The JVM's own dump has the debugger's threads too.
    jvm.child.kill('SIGQUIT');
    await Promise.race([jvm.untilOutput(/JNI global ref/), jvm.exited]);
    assert.fail(`seed ${seed}: ${ended}\n${jvm.output.replaceAll(/^(Listening|ERROR: transport).*\n/gm, '')}`);
  }
  assert.match(jvm.output, MILL_RESULT, `seed ${seed}`);
  return walker.tally;
}
