import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { CLI, folderWith, lineOf, ROOT } from '../support/files';
import { JDKS } from '../support/jdks';
import { Process } from '../support/jvm';
import { Session, valuesOf } from '../support/session';
import { kotlinProgram } from './support/languages';

const [helpers, inlined, suspending, variables, previews] = [
  'Helpers',
  'Inlined',
  'Suspending',
  'Variables',
  'Previews',
].map((name) => path.join(ROOT, 'test/fixtures/kotlinValues', `${name}.kt`));

const withoutIds = (text) => text.replace(/@\d+/g, '');
const listed = (rows) => rows.map(({ name, value }) => `${name}=${withoutIds(value).replace(/ \{.*/, '')}`).join(', ');
const at = (file, marker) => `${path.basename(file)}:${lineOf(file, marker)}`;

/** The first rows of the Call Stack, each with its place and its variables. */
async function rowsOf(session, levels, startFrame = 0) {
  const describe = async (frame) => [
    frame.name,
    frame.presentationHint === 'subtle' ? 'subdued' : `${frame.source.name}:${frame.line}`,
    listed(await session.locals(frame)),
  ];
  return Promise.all((await session.stack({ levels, startFrame })).map(describe));
}

describe('Kotlin frames and values', function () {
  this.timeout(300_000);
  let config;
  before(() => {
    config = kotlinProgram('kotlinValues');
  });
  const start = async (file, breakAt, extra = {}) =>
    (await Session.open()).start('launch', { ...config, mainClass: file, ...extra }, { file, breakAt });
  const runTo = async (session, marker, file = session.file) => {
    await session.breakIn(file, marker);
    await session.continue();
    await session.expectStop(marker, {}, file);
    await session.breakIn(file);
  };

  describe('an inline call', () => {
    const amounts = 'amounts=SingletonList size=1 [5]';

    it('is a frame with its own line and variables, also below the top', async () => {
      const session = await start(inlined, 'leaf');
      await session.expectStop('leaf');
      assert.deepEqual(await rowsOf(session, 5), [
        ['InlinedKt.leaf(int)', at(inlined, 'leaf'), 'number=10'],
        [
          'lambda in Ledger.post [inlined]',
          at(inlined, 'each'),
          `this=Ledger, ${amounts}, sum=0, amount=5, doubled=10`,
        ],
        ['forEach [inlined]', 'subdued', 'this=SingletonList size=1 [5], element=5'],
        ['Ledger.post(List)', at(inlined, 'forEach'), `this=Ledger, ${amounts}, sum=0`],
        ['InlinedKt.main()', at(inlined, 'post'), ''],
      ]);

      await runTo(session, 'clamped', helpers);
      assert.deepEqual(await rowsOf(session, 3), [
        ['clamped [inlined]', at(helpers, 'clamped'), 'amount=22, limit=50'],
        ['scaled [inlined]', at(helpers, 'scaled'), 'this=Scale, amount=7, offset=1, product=21'],
        ['Ledger.post(List)', at(inlined, 'callScaled'), `this=Ledger, ${amounts}, sum=11, amount=7`],
      ]);

      await runTo(session, 'inFramed');
      const framed = 'this="ab", width=4, padded="ab.."';
      assert.deepEqual(await rowsOf(session, 5), [
        [
          'lambda in Ledger.post [inlined]',
          at(inlined, 'inFramed'),
          `this="ab..", this@Ledger=Ledger, ${amounts}, sum=33, amount=7, size=4`,
        ],
        ['lambda in HelpersKt.framed [inlined]', at(helpers, 'block'), `${framed}, round=1, extra=100`],
        ['twice [inlined]', at(helpers, 'twice'), 'label="ab..", first=1'],
        ['framed [inlined]', at(helpers, 'framed'), framed],
        ['Ledger.post(List)', at(inlined, 'callFramed'), `this=Ledger, ${amounts}, sum=33, amount=7`],
      ]);

      await runTo(session, 'leaf');
      await session.step('stepOut', 'inFramed');
      assert.equal(session.frame.name, 'lambda in Ledger.post [inlined]');

      await runTo(session, 'receivers');
      assert.deepEqual(
        (await session.locals()).slice(0, 3).map(({ name, type }) => [name, type]),
        [
          ['this', 'java.util.Collections$SingletonList'],
          ['this@apply', 'java.lang.StringBuilder'],
          ['this@Ledger', 'values.Ledger'],
        ],
      );

      await runTo(session, 'shadowed');
      const its = (await session.stack({ levels: 3 })).map(async (frame) => valuesOf(await session.locals(frame)).it);
      assert.deepEqual(await Promise.all(its), ['3', '"ann"', undefined]);

      await runTo(session, 'crossinline');
      assert.deepEqual(await rowsOf(session, 2), [
        ['lambda in InlinedKt.main [inlined]', at(inlined, 'crossinline'), 'total=241, waited=3'],
        ['later.run [inlined]', at(helpers, 'later'), 'delay=3'],
      ]);

      await runTo(session, 'pastReturn');
      assert.deepEqual(await rowsOf(session, 3), [
        ['lambda in InlinedKt.guardedly [inlined]', at(inlined, 'pastReturn'), 'limit=2'],
        ['guarded [inlined]', at(helpers, 'tried'), ''],
        ['InlinedKt.guardedly(int)', at(inlined, 'guarded'), 'limit=2'],
      ]);
    });

    it('is paged, evaluated in and changed like any frame, but not restarted alone', async () => {
      const session = await start(inlined, 'post');
      await session.expectStop('post');
      await runTo(session, 'clamped', helpers);
      const { threadId } = session;
      const whole = await session.request('stackTrace', { threadId });
      assert.equal(whole.totalFrames, whole.stackFrames.length);
      for (let startFrame = 0; startFrame <= whole.totalFrames; startFrame++)
        assert.deepEqual(await session.request('stackTrace', { threadId, startFrame, levels: 2 }), {
          stackFrames: whole.stackFrames.slice(startFrame, startFrame + 2),
          totalFrames: whole.totalFrames,
        });

      const [clamped, scaled, post] = whole.stackFrames;
      const valueIn = async ({ id }, expression) =>
        (await session.request('evaluate', { expression, frameId: id, context: 'watch' })).result;
      assert.deepEqual(await Promise.all([clamped, scaled].map((frame) => valueIn(frame, 'amount'))), ['22', '7']);
      assert.match(await session.errorOf('sum'), /sum/);
      assert.deepEqual((await session.valueOf(':where', 'repl')).split('\n').slice(0, 3), [
        `  [1] values.HelpersKt.clamped (${at(helpers, 'clamped')})`,
        `  [2] values.Scale.scaled (${at(helpers, 'scaled')})`,
        `  [3] values.Ledger.post (${at(inlined, 'callScaled')})`,
      ]);

      assert.deepEqual([clamped.canRestart, scaled.canRestart, post.canRestart], [false, false, undefined]);
      assert.match(await session.refusal('restartFrame', { frameId: scaled.id }), /inlined/);
      assert.match(await session.refusal('forceReturn', { threadId, expression: '1' }), /inlined/);
      assert.deepEqual((await session.request('stepInTargets', { frameId: post.id })).targets, []);
      await session.request('restartFrame', { frameId: post.id });
      await session.nextStop();
      assert.equal(session.frame.name, 'Ledger.post(List)');

      await runTo(session, 'each');
      const [, , caller] = await session.stack({ levels: 3 });
      const [{ variablesReference }] = await session.scopes(caller);
      await session.request('setVariable', { variablesReference, name: 'sum', value: '1000' });
      assert.equal(valuesOf(await session.locals()).sum, '1000');
      await runTo(session, 'callScaled');
      assert.equal(valuesOf(await session.locals()).sum, '1011');
    });

    it('keeps its levels after a suspension, and in an operator of a flow', async () => {
      const session = await start(suspending, 'afterYield');
      await session.expectStop('afterYield');
      const rows = await rowsOf(session, 4);
      assert.match(rows[2].pop(), /^label=null, or dropped at a suspension .*, first=1$/);
      assert.deepEqual(rows, [
        ['lambda in SuspendingKt.rounds [inlined]', at(suspending, 'afterYield'), 'start=10, sum=14, round=1, seen=14'],
        ['lambda in SuspendingKt.rounds [inlined]', at(suspending, 'letSeen'), 'start=10, sum=14, round=1'],
        ['twice [inlined]', at(helpers, 'twice')],
        ['SuspendingKt.rounds(int)', at(suspending, 'rounds'), 'start=10, sum=14'],
      ]);
      await runTo(session, 'operator');
      assert.equal(listed(await session.locals()), 'bonus=20, number=1');
      await runTo(session, 'collect');
      assert.deepEqual(await rowsOf(session, 1), [
        ['lambda in SuspendingKt.main', at(suspending, 'collect'), 'bonus=20, sum=21'],
      ]);
    });
  });

  describe('a hop', () => {
    it('follows a label, in pages, with the variables of each inlined level', async () => {
      const session = await start(suspending, 'pause');
      await session.expectStop('pause');
      const { threadId } = session;
      const whole = await session.request('stackTrace', { threadId });
      const first = whole.stackFrames.findIndex(({ presentationHint }) => presentationHint === 'label');
      for (const startFrame of [first - 2, first, first + 1, whole.totalFrames - 1, whole.totalFrames])
        assert.deepEqual(await session.request('stackTrace', { threadId, startFrame, levels: 3 }), {
          stackFrames: whole.stackFrames.slice(startFrame, startFrame + 3),
          totalFrames: whole.stackFrames.length,
        });
      assert.deepEqual(await rowsOf(session, 4, first + 1), [
        ['paused [inlined]', at(suspending, 'paused'), 'number=1, next=2'],
        ['lambda in SuspendingKt.rounds [inlined]', at(suspending, 'callPaused'), 'start=10, sum=10, round=1'],
        ['twice [inlined]', at(helpers, 'twice'), 'first=1'],
        ['SuspendingKt.rounds(int)', at(suspending, 'rounds'), 'start=10, sum=10'],
      ]);

      const [label, paused] = whole.stackFrames.slice(first);
      assert.deepEqual(await session.locals(label), []);
      session.frame = label;
      assert.match(await session.errorOf('next'), /no frame/);
      for (const { id: frameId, canRestart } of [label, paused]) {
        assert.equal(canRestart, false);
        assert.match(await session.refusal('restartFrame', { frameId }), /Choose/);
        assert.deepEqual((await session.request('stepInTargets', { frameId })).targets, []);
      }
      session.frame = paused;
      assert.equal(await session.valueOf('number + next'), '3');
      assert.match(await session.errorOf('round'), /only the variables that it saved/);
      const [{ variablesReference }] = await session.scopes();
      await session.request('setVariable', { variablesReference, name: 'next', value: '100' });
      await session.breakAt();
      await runTo(session, 'letSeen');
      assert.equal(valuesOf(await session.locals()).sum, '112');
    });

    it('is in the terminal, where "up" and "down" pass its label', async () => {
      const options = ['-classpath', config.classPaths.join(path.delimiter), '-sourcepath', config.cwd];
      const home = folderWith();
      const env = { ...process.env, JAVA_HOME: JDKS[0].home, XDG_STATE_HOME: home, HOME: home, USERPROFILE: home };
      const terminal = new Process(process.execPath, [CLI, ...options, 'values.SuspendingKt'], { cwd: home, env });
      const ask = async (line, pattern) => {
        terminal.output = '';
        terminal.child.stdin.write(`${line}\n`);
        await terminal.untilOutput(pattern);
        return pattern.exec(terminal.output);
      };
      await ask('stop in values.SuspendingKt.resumed\nrun', /Breakpoint hit/);
      const [, own] = await ask('where', /\[(\d+)\] .*\n +--- Suspended callers ---\n.*SuspendingKt\.paused .*\n/);
      await ask(`up ${own}\nprint next`, new RegExp(`\\[${Number(own) + 1}\\] print next\\n *next = 2`));
      await ask('list', new RegExp(`${lineOf(suspending, 'paused')} =>`));
      await ask('down\nwhere', new RegExp(`where\\n +\\[${own}\\] `));
      terminal.child.stdin.end('exit\n');
      await terminal.exited;
    });
  });

  describe('variables', () => {
    it('are named as in the source, in each kind of function', async () => {
      const session = await start(variables, 'locals');
      await session.expectStop('locals');
      assert.equal(
        listed(await session.locals()),
        'counter=1, title="t", fixed=10, ready=5, waiting=<not initialized>, watched="w", left="l", right=2, ' +
          'sku=Sku(id="x1"), odd name=3, bump=VariablesKt lambda, account=Account',
      );
      const stops = [
        ['localFunction', 'VariablesKt.main.local', 'counter=1, fixed=10, ready=5, by=2'],
        ['lambda', 'lambda in VariablesKt.main', 'title="t", counter=18, fixed=10'],
        ['destructured', 'lambda in VariablesKt.main', 'key="k", value=1'],
        ['inner', 'Account$Entry.show(String)', 'this=Account$Entry, this@Account=Account, prefix="p"'],
        [
          'object',
          'Account$visit$visitor$1.run()',
          'this=Account$visit$visitor$1, this@Account=Account, visits=0, step=4',
        ],
        ['memberLambda', 'lambda in Account.visit', 'this=Account, visits=7, step=4, extra=1'],
        ['memberExtension', 'Account.tagged(String)', 'this="s", this@Account=Account'],
        ['capturedReceiver', 'lambda in VariablesKt.padded', 'this="abc", width=5'],
        ['inValueClass', 'Sku.shout(String, int)', 'this=Sku(id="d"), times=2'],
        ['receiverLambda', 'lambda in VariablesKt.main', 'this=StringBuilder "b", size=4'],
        [
          'resumed',
          'VariablesKt.fetch(String, boolean)',
          'key="key", flag=true, tries=1, count=VariablesKt lambda, ' +
            'unused=null, or dropped at a suspension because the code does not use it again',
        ],
        ['suspendLambda', 'suspend lambda in VariablesKt.main', 'this="receiver", counter=18, before=5, number=8, a=1'],
      ];
      for (const [marker, name, locals] of stops) {
        await runTo(session, marker);
        assert.deepEqual([session.frame.name, listed(await session.locals())], [name, locals]);
        if (marker === 'resumed')
          for (const text of ['unused', 'unused?.length', '(Object) unused', 'listOf(1).map { unused }'])
            assert.match(await session.errorOf(text), /unused is null, or dropped at a suspension/, text);
        if (marker === 'inValueClass')
          assert.equal((await session.stack({ levels: 3 }))[2].name, 'VariablesKt.padded [default arguments]');
      }
    });

    it('are set through their wrappers, and delegates run no code until asked', async () => {
      const session = await start(variables, 'locals');
      await session.expectStop('locals');
      const account = await session.variable('account');
      assert.equal(
        listed(await session.children(account)),
        'ready="done", waiting=<not initialized>, watched=1, required=<not initialized>, given="5done", counted=, ' +
          'counted (delegate)=Counting, city=, city (delegate)=SingletonMap size=1, late=null, ' +
          'in=SingletonList size=1 ["n"], [raw]=',
      );
      assert.match((await session.variable('account', 'counted (delegate)')).value, /reads=0/);
      assert.equal((await session.variable('account', 'counted', 'counted')).value, '1');
      assert.match((await session.variable('account', '[raw]', 'waiting$delegate')).value, /not initialized/);

      const [{ variablesReference }] = await session.scopes();
      for (const [name, value] of Object.entries({ counter: '41', title: '"new"', watched: '"seen"' }))
        assert.equal((await session.request('setVariable', { variablesReference, name, value })).value, value);
      assert.match(await session.refusal('setVariable', { variablesReference, name: 'ready', value: '1' }), /cannot/);
      assert.equal(await session.valueOf('counter.element'), '41');
      await session.continue();
      await session.event('output', ({ output }) => output.includes('counter=41 title=new watched=seen'));
    });

    it('are as the JVM has them without logical views', async () => {
      const session = await start(variables, 'locals', { settings: { showLogicalViews: false } });
      await session.expectStop('locals');
      const locals = await session.locals();
      assert.equal(locals.find(({ name }) => name === 'counter').type, 'kotlin.jvm.internal.Ref$IntRef');
      assert.equal(valuesOf(locals).sku, '"x1"');
      assert.ok('ready$delegate' in valuesOf(locals));
      assert.ok('$$delegate_0' in valuesOf(await session.children(await session.variable('account'))));
    });
  });

  describe('previews', () => {
    it('say what the program prints', async () => {
      const classPath = config.classPaths.join(path.delimiter);
      const output = execFileSync(config.javaExec, [...config.vmArgs, '-cp', classPath, 'values.PreviewsKt']);
      const session = await start(previews, 'previews');
      await session.expectStop('previews');
      const rows = await session.children(await session.variable('printed'), { filter: 'indexed' });
      assert.deepEqual(
        rows.map(({ value }) => value),
        `${output}`.trimEnd().split(/\r?\n/).slice(0, -1),
      );
    });

    it('show collections, data classes, value classes and objects', async () => {
      const session = await start(previews, 'previews');
      const tea = 'Item(name="tea", price=3, tags=["hot"])';
      await session.expectStop('previews', {
        item: tea,
        order: `Order(id=1, item=${tea}, sku=Sku(id="x1"))`,
        items: `Arrays$ArrayList size=2 [${tea}, Item(name="cake", price=5, tags=[])]`,
        pair: '("a", 1)',
        none: 'EmptyList size=0',
        noSet: 'EmptySet size=0',
        noMap: 'EmptyMap size=0',
        built: 'ListBuilder size=3 [1, 2, 3]',
        slice: 'BuilderSubList size=2 [2, 3]',
        builtMap: 'MapBuilder size=2 {"a"=1, "b"=2}',
        builtKeys: 'MapBuilderKeys size=2 ["a", "b"]',
        builtValues: 'MapBuilderValues size=2 [1, 2]',
        builtEntries: 'MapBuilderEntries size=2 {"a"=1, "b"=2}',
        builtSet: 'SetBuilder size=2 ["x", "y"]',
        deque: 'ArrayDeque size=3 [1, 2, 3]',
        ints: 'List size=2 [1, 2]',
        reversed: 'ReversedListReadOnly size=3 [3, 2, 1]',
        defaulted: 'MapWithDefaultImpl size=1 {"a"=1}',
        entries: 'EnumEntriesList size=3 [WARNING, ERROR, HIDDEN]',
        unsigned: 'UIntArray[2] {1, 4294967295}',
        bare: '4294967295',
        bareArray: 'UByteArray[1] {255}',
        computed: '4294967294',
        signed: '-2',
        timeout: '1m 30s',
        outcome: 'Success(1)',
        failed: 'Failure(IllegalStateException: no)',
        lazyOne: 'Lazy <not initialized>',
        lazyTwo: 'Lazy("v")',
        registry: 'Registry {count=2, NAME="r"}',
        companion: 'Plain.Companion',
      });
      const locals = valuesOf(await session.locals());
      assert.equal(withoutIds(locals.secret), 'Secret {password="pw"}');
      assert.equal(withoutIds(locals.quota), 'Quota {limit=4294967295, window=2s}');
      const elements = async (name) => session.children(await session.variable(name), { filter: 'indexed' });
      assert.equal(listed(await elements('range')), '[0]=10, [1]=7, [2]=4, [3]=1');
      assert.equal(listed(await elements('unsigned')), '[0]=1, [1]=4294967295');
      const firsts = ['items', 'byName', 'byPrice', 'byItem', 'tags'].map(async (name) => (await elements(name))[0]);
      assert.deepEqual(
        (await Promise.all(firsts)).map(({ evaluateName }) => evaluateName),
        ['items[0]', 'byName["tea"]', 'byPrice["\\$1"]', 'byItem.entries.elementAt(0).value', 'tags.elementAt(0)'],
      );
    });
  });
});
