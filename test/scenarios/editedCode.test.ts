// Debugging the code and the fields that an edit has added, which the JVM has in other classes than the source does.
import assert from 'node:assert/strict';
import { onEachJdk } from '../support/jdks';
import { mainWith, runningProgram } from '../support/runningProgram';
import { valuesOf } from '../support/session';

const BEFORE = `private String name = "shop";
  private long gone = 1;
  private String old(int by) {
    return name + by; // @old
  }
  // members
  String round() {
    return "";
  }`;

const MEMBERS = `private int visits = 10;
  private double share = 0.5;
  private final List<String> seen = new ArrayList<>();
  static final int LIMIT = 3;
  static String late = String.valueOf(System.getProperty("none", "late"));
  Main(int visits) {
    this.visits = visits; // @constructor
  }
  Main() {}
  private String visit(int by) {
    visits += by; // @visit
    String text = old(by); // @call
    return text + visits; // @result
  }
  static int twice(int number) {
    return 2 * number; // @twice
  }`;

const BODY = `int step = 2; // @step
    Supplier<String> job = () -> {
      return visit(step); // @lambda
    };
    String text = job.get(); // @get
    return text + twice(step); // @return`;

onEachJdk('debugging what an edit has added', (jdk) => {
  /** The next round has begun. Breakpoints are set before the JVM has the edit, as they are in an editor. */
  const edited = async (breakAt, way = 'launch') => {
    const running = await runningProgram(jdk, way, { 'Main.java': mainWith(BEFORE) }, 'Main');
    await running.round();
    running.edit('Main.java', 'private long gone = 1;', '');
    running.edit('Main.java', '// members', MEMBERS);
    running.edit('Main.java', 'return "";', BODY);
    await running.session.breakAt(...breakAt);
    assert.deepEqual(await running.swap(), ['Main']);
    await running.begin();
    return running;
  };
  const namesOf = async (session) =>
    (await session.stack())
      .map(({ name }) => name.replace(/lambda\$round\$\d+/, 'lambda'))
      .filter((name) => !name.endsWith('.get()'));

  for (const way of ['launch', 'remote']) {
    it(`stops in it, and shows its frames and variables as the source has them (${way})`, async () => {
      const running = await edited(['visit', 'old'], way);
      const { session } = running;
      await session.expectStop('visit', { by: '2' });
      const callers = ['Main.visit(int)', 'Main.lambda(int)', 'Main.round()', 'Main.main(String[])'];
      assert.deepEqual(await namesOf(session), callers);
      assert.deepEqual(
        (await session.locals()).map(({ name }) => name),
        ['this', 'by'],
      );
      const fields = valuesOf(await session.children(await session.variable('this')));
      assert.deepEqual(Object.keys(fields), ['name', 'visits', 'share', 'seen']);
      assert.deepEqual([fields.visits, fields.share], ['10', '0.5']);
      assert.match(fields.seen, /size\W+0/);
      const statics = valuesOf(await session.children((await session.scopes())[1]));
      assert.equal(statics.LIMIT, '3');
      assert.match(statics.late, /first used/);

      await session.continue();
      await session.expectStop('old');
      assert.deepEqual(await namesOf(session), ['Main.old(int)', ...callers]);
      const all = await session.request('stackTrace', { threadId: session.threadId });
      assert.deepEqual(
        (await session.stack({ startFrame: 1, levels: 1 })).map(({ name }) => name),
        ['Main.visit(int)'],
      );
      assert.equal(all.totalFrames, all.stackFrames.length);
      await session.continue();
      assert.equal(await running.result(), 'shop2124');
    });
  }

  it('evaluates and sets with it, in new code and in old', async () => {
    const running = await edited(['visit', 'return']);
    const { session } = running;
    await session.expectStop('visit');
    const expected = [
      ['this.name + visits + by', '"shop102"'],
      ['twice(LIMIT) + late', '"6late"'],
      ['seen.add("a") && seen.size() == 1', 'true'],
      ['new Main(7).visits + new Main(1).visit(1)', '"7shop12"'],
      ['java.util.stream.IntStream.of(1, 2).map(n -> twice(n) + visits).sum()', '26'],
      ['java.util.stream.Stream.of(new Main(5)).map(m -> m.visit(m.visits = 1)).findFirst().get()', '"shop12"'],
      ['java.util.stream.Stream.of(3).map(Main::new).findFirst().get().visits', '3'],
      ['share *= 3', '1.5'],
    ];
    for (const [expression, value] of expected)
      assert.equal(await session.valueOf(expression, 'repl'), value, expression);
    assert.match(await session.errorOf('gone'), /gone/);
    const { variablesReference } = await session.variable('this');
    await session.request('setVariable', { variablesReference, name: 'visits', value: '100' });
    await session.request('setVariable', {
      variablesReference: (await session.scopes())[0].variablesReference,
      name: 'by',
      value: '5',
    });
    await session.continue();
    await session.expectStop('return', { text: '"shop5105"' });
    assert.equal(await session.valueOf('visit(1) + share + seen'), '"shop11061.5[a]"');
  });

  it('tests conditions on it, also after another edit, and breaks at it by name', async () => {
    const running = await edited([{ marker: 'call', condition: 'visits == 14 && twice(by) == 4' }]);
    const { session } = running;
    assert.equal(await running.result(), 'shop2124');
    running.edit('Main.java', 'private String visit', '\n\nprivate String visit');
    await running.swap();
    await session.breakAt({ marker: 'call', condition: 'visits == 14 && twice(by) == 4' });
    await session.request('setFunctionBreakpoints', {
      breakpoints: [{ name: 'Main#twice', condition: 'number == 2' }],
    });
    await running.begin();
    await session.expectStop('call');
    await session.continue();
    await session.expectStop('twice', { number: '2' });
  });

  // Java 8 crashes at a breakpoint in a compiled method that one redefinition has kept and the next has changed.
  if (jdk.version > 8)
    it('tests conditions on it in hot lines, of old code and of new', async () => {
      const running = await edited([]);
      const { session } = running;
      await running.result();
      running.edit(
        'Main.java',
        'int step = 2;',
        'int step = 2; visits = 0; for (int count = 0; count < 20000; count++) visit(1);',
      );
      await running.swap();
      for (const marker of ['old', 'call']) {
        await session.breakAt({ marker, condition: 'twice(visits) == 30000 && seen.isEmpty()' });
        await running.begin();
        await session.expectStop(marker);
        assert.equal(await session.valueOf('visits'), '15000');
        assert.equal((await session.stack())[marker === 'old' ? 1 : 0].name, 'Main.visit(int)');
        await session.continue();
        assert.equal(await running.result(), 'shop2200024');
        running.edit('Main.java', 'return 2 * number', 'return 2 * number + 0 * number');
        await running.swap();
      }
    });

  it('stops in a private method that it has called until that was compiled', async () => {
    const running = await edited([]);
    await running.result();
    running.edit('Main.java', 'int step = 2;', 'int step = 2; visits = 0; while (visits < 200000) visit(1);');
    await running.swap();
    await running.round();
    await running.session.breakAt('old');
    await running.begin();
    await running.session.expectStop('old');
    assert.equal(await running.session.valueOf('visits'), '1');
  });

  it('finds the variables around a new lambda, and says that a new field cannot be watched', async () => {
    const { session } = await edited(['lambda']);
    await session.expectStop('lambda', { step: '2' });
    assert.equal(await session.valueOf('step + visits + this.name'), '"12shop"');
    const { variablesReference } = await session.variable('this');
    const { dataId } = await session.request('dataBreakpointInfo', { variablesReference, name: 'visits' });
    const [watch] = (await session.request('setDataBreakpoints', { breakpoints: [{ dataId }] })).breakpoints;
    assert.equal(watch.verified, false);
    assert.match(watch.message, /An edit has added visits/);
  });

  it('shows, evaluates and sets a renamed field under its new name', async () => {
    const running = await edited([]);
    const { session } = running;
    await running.result();
    running.edit('Main.java', 'String name =', 'String title =');
    running.edit('Main.java', 'name + by', 'title + by');
    await running.swap();
    await session.breakAt({ marker: 'old', condition: 'title.equals("shop")' });
    await running.begin();
    await session.expectStop('old');
    const self = await session.variable('this');
    assert.deepEqual(Object.keys(valuesOf(await session.children(self))), ['title', 'visits', 'share', 'seen']);
    assert.equal(await session.valueOf('Optional.of("s").map(end -> title += end).get()', 'repl'), '"shops"');
    assert.equal(await session.valueOf('title += "!"', 'repl'), '"shops!"');
    await session.continue();
    assert.equal(await running.result(), 'shops!2144');
  });

  it('stops at its exceptions', async () => {
    const running = await edited([]);
    const { session } = running;
    await running.result();
    running.edit(
      'Main.java',
      'Supplier<String> job = () -> {',
      'Supplier<String> job = ((Function<Long, Supplier<String>>) none -> () -> "" + 1 / none).apply(0L); Supplier<Object> other = () -> {',
    );
    await running.swap();
    await session.catchExceptions({ uncaught: undefined });
    await running.begin();
    assert.equal((await session.nextStop()).reason, 'exception');
    assert.match(session.frame.name, /^Main\.lambda/);
    assert.equal(await session.valueOf('none'), '0');
  });

  it('steps into it, through it and out of it', async () => {
    const { session } = await edited(['get']);
    await session.expectStop('get');
    await session.step('stepIn', 'lambda', { step: '2' });
    const [target] = (await session.request('stepInTargets', { frameId: session.frame.id })).targets;
    assert.equal(target.label, 'Main.visit(int)');
    await session.step('stepIn', 'visit', {}, { targetId: target.id });
    await session.step('stepIn', 'call');
    assert.deepEqual(
      (await session.locals()).map(({ name }) => name),
      ['this', 'by'],
    );
    const { targets } = await session.request('stepInTargets', { frameId: session.frame.id });
    assert.deepEqual(
      targets.map(({ label }) => label),
      ['Main.old(int)'],
    );
    await session.step('stepIn', 'old');
    await session.request('restartFrame', { frameId: session.frame.id });
    await session.expectStop('old');
    await session.step('stepOut', 'call');
    await session.step('next', 'result', { text: '"shop2"' });
    await session.request('restartFrame', { frameId: session.frame.id });
    await session.expectStop('visit');
    await session.step('stepOut', 'lambda', { 'Main.visit() returned': '"shop214"' });
  });

  it('is entered from a stop in the old code, while all threads stand still', async () => {
    const files = { 'Main.java': mainWith(BEFORE.replace('return "";', 'return ""; // @empty')) };
    const running = await runningProgram(jdk, 'launch', files, 'Main', { settings: { suspend: 'all' } });
    const { session } = running;
    await session.breakAt('empty');
    await running.begin();
    await session.expectStop('empty');
    running.edit('Main.java', '// members', MEMBERS);
    running.edit('Main.java', 'return ""; // @empty', BODY);
    await session.breakAt();
    const { obsoleteFrames } = await session.request('redefineClasses');
    await session.request('restartFrame', { frameId: obsoleteFrames[0].restartableFrameId });
    await session.expectStop('step');
    assert.match((await session.variable('this', 'seen')).value, /size\W+0/);
    await session.continue();
    assert.equal(await running.result(), 'shop2124');
  });

  it('stops in renumbered lambdas and classes, and not in removed ones that had their lines', async () => {
    const lambda = (name) => `jobs.add(() -> "${name}"); // @${name}`;
    const object = (name) =>
      `jobs.add(new Supplier<String>() { public String get() {\n return "${name}"; // @${name}\n } });`;
    const before = [lambda('removed'), object('dropped'), lambda('kept'), object('stays')].join('\n');
    const members = `final List<Supplier<String>> old = jobs();
      List<Supplier<String>> jobs() { List<Supplier<String>> jobs = new ArrayList<>();\n${before}\nreturn jobs; }
      String round() { return all(old); }`;
    const running = await runningProgram(jdk, 'launch', { 'Main.java': mainWith(members) }, 'Main');
    const { session } = running;
    await running.round();
    running.edit('Main.java', before, [lambda('kept'), object('stays'), object('fresh')].join('\n'));
    running.edit('Main.java', 'all(old)', 'all(old) + new Main().old.get(2).get()');
    await running.swap();
    await session.breakAt({ marker: 'kept', column: 16 }, 'stays', 'fresh');
    await running.begin();
    for (const marker of ['kept', 'stays', 'fresh']) {
      await session.expectStop(marker);
      await session.continue();
    }
    assert.equal(await running.result(), '[removed, dropped, kept, stays]fresh');
  });

  it('enters again a frame of it that a later edit has replaced', async () => {
    const running = await edited(['result']);
    const { session } = running;
    await session.expectStop('result');
    running.edit('Main.java', 'text + visits', 'text + "!" + visits');
    const { obsoleteFrames } = await session.request('redefineClasses');
    assert.equal((await session.stack())[0].name, 'Main.visit(int) [replaced code]');
    await session.request('restartFrame', { frameId: obsoleteFrames[0].restartableFrameId });
    await session.expectStop('visit');
    await session.breakAt();
    await session.continue();
    assert.equal(await running.result(), 'shop2!144');
  });

  it('stops in a new constructor, and shows a field of one object among thousands', async () => {
    const running = await edited([]);
    const { session } = running;
    await running.result();
    const many = 'List<Main> all = new ArrayList<>(); while (all.size() < 3000) all.add(new Main()); new Main(77);';
    running.edit('Main.java', 'int step = 2;', `int step = 2; ${many}`);
    await running.swap();
    await session.breakAt('constructor', 'get');
    await running.begin();
    await session.expectStop('constructor', { visits: '77' });
    assert.equal(session.frame.name, 'Main.<init>(int)');
    assert.equal(await session.valueOf('this.visits + name'), '"10shop"');
    await session.continue();
    await session.expectStop('get');
    assert.equal((await session.variable('this', 'visits')).value, '12');
  });
});
