// Edits that change more than method bodies, as the program sees them.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { onEachJdk } from '../support/jdks';
import { jdwpProxy } from '../support/jdwpProxy';
import { freePort } from '../support/jvm';
import { mainWith, runningProgram } from '../support/runningProgram';
import { Session } from '../support/session';

onEachJdk('an edit that adds to a class', (jdk) => {
  /** `Main.round()` gives the result of each round. It has run once. */
  const started = async (members, { way = 'launch', others = {}, ...options } = {}) => {
    const running = await runningProgram(jdk, way, { 'Main.java': mainWith(members), ...others }, 'Main', options);
    running.first = await running.round();
    return running;
  };
  const after = async (running, ...edits) => {
    for (const [from, to, file = 'Main.java'] of edits) running.edit(file, from, to);
    await running.swap();
    return running.round();
  };

  for (const way of ['launch', 'attach', 'remote']) {
    it(`takes a lambda, methods, fields and classes, again and again (${way})`, async () => {
      const running = await started(
        `private String name = "shop";
        private static String quoted(String text) { return "'" + text + "'"; }
        // members
        String round() { return name; }`,
        { way },
      );
      const members = `private int visits = 10;
        private final List<String> seen = new ArrayList<>();
        private static final Map<String, String> WORDS = Collections.singletonMap("shop", System.getProperty("none", "store"));
        private String visit() { seen.add(name); return quoted(WORDS.get(name)) + ++visits + seen.size(); }
        private class Guest { private String greet() { return name + visits; } }`;
      const body = `Supplier<String> lambda = () -> visit(), reference = this::visit;
        Object anonymous = new Object() { public String toString() { return quoted(name); } };
        return lambda.get() + " " + reference.get() + " " + anonymous + " " + new Guest().greet();`;
      assert.equal(
        await after(running, ['// members', members], ['return name;', body]),
        "'store'111 'store'122 'shop' shop12",
      );
      assert.equal(
        await after(
          running,
          ['++visits', 'twice(++visits)'],
          ['private class', 'static int twice(int n) { return 2 * n; } private class'],
        ),
        "'store'263 'store'284 'shop' shop14",
      );
      assert.equal(await after(running, ['2 * n', '-n']), "'store'-155 'store'-166 'shop' shop16");
      assert.doesNotMatch(running.session.output('console'), /starts as/);
      assert.equal(running.session.output('stderr'), '');
    });
  }

  it('goes on working after a disconnect, also where code first runs then', async () => {
    const running = await started('private int base = 4; String round() { return "old"; }', { way: 'attach' });
    running.edit(
      'Main.java',
      'String round() { return "old"; }',
      'int more = 3; private int sum() { return base + more; } String round() { IntSupplier sum = this::sum; return "" + sum.getAsInt(); }',
    );
    await running.swap();
    await running.session.request('disconnect');
    assert.equal(await running.round(), '7');
    assert.doesNotMatch(running.jvm.output, /warning/i);
  });

  it('leaves each old lambda its own job, whatever number the compiler now gives it', async () => {
    const running = await started(`final List<Supplier<String>> kept = jobs("x", "y");
      List<Supplier<String>> jobs(String a, String b) {
        List<Supplier<String>> jobs = new ArrayList<>();
        jobs.add(() -> "one");
        jobs.add(() -> "two");
        jobs.add(() -> "both " + a + b);
        return jobs;
      }
      String round() { return all(kept) + all(jobs("p", "q")); }`);
    const swapped = [
      ['"one"', '"1"'],
      ['"two"', '"one"'],
      ['"1"', '"two"'],
    ];
    assert.equal(await after(running, ...swapped), '[one, two, both xy][two, one, both pq]');
    assert.equal(
      await after(
        running,
        ['jobs.add(() -> "two");', ''],
        ['jobs.add(() -> "one");', 'jobs.add(() -> "one"); jobs.add(() -> "three");'],
      ),
      '[one, two, both xy][one, three, both pq]',
    );
    assert.equal(
      await after(running, ['"one"', '"first"'], ['a + b', 'b + a']),
      '[first, two, both yx][first, three, both qp]',
    );
    assert.equal(await after(running, ['"first"', '"first " + a']), '[first, two, both yx][first p, three, both qp]');
    assert.match(running.session.output('console'), /objects of a lambda in Main\.jobs keep their old code/);
  });

  it('does so for anonymous classes, and for the table of a switch', async () => {
    const job = (text) => `jobs.add(new Supplier<String>() { public String get() { return "${text}"; } });`;
    const running = await started(`final List<Supplier<String>> kept = jobs();
      List<Supplier<String>> jobs() {
        List<Supplier<String>> jobs = new ArrayList<>();
        ${job('one')} ${job('two')}
        return jobs;
      }
      String day() { switch (java.time.DayOfWeek.MONDAY) { case MONDAY: return "work"; case SUNDAY: return "rest"; default: return "?"; } }
      String round() { return all(kept) + all(jobs()) + day(); }`);
    assert.equal(
      await after(running, [`${job('one')} ${job('two')}`, `${job('two')} ${job('one')}`]),
      '[one, two][two, one]work',
    );
    assert.equal(
      await after(
        running,
        [job('two'), `${job('zero')} ${job('two')}`],
        ['"one"', '"first"'],
        ['case MONDAY', 'case FRIDAY: return "half"; case MONDAY'],
      ),
      '[first, two][zero, two, first]work',
    );
  });

  it('starts a field at what is safe to compute, and else says so', async () => {
    const running = await started(`static int calls; static int next() { return ++calls; }
      final int size; Main() { size = 4; }
      // fields
      String round() { return ""; }`);
    const fields = `double half = 0.5; String label = "n" + size2(); int number = next(); Thread.State state = Thread.State.NEW;
      AtomicLong count = new AtomicLong(7); int[] pair = { 1, 2 }; static int late = calls > 100 ? 0 : next() * 100;
      int size2() { return 2; }
      String show() { return half + " " + label + " " + number + " " + state + " " + count.incrementAndGet() + " " + pair[1]; }`;
    assert.equal(
      await after(
        running,
        ['// fields', fields],
        ['return "";', 'return show() + ", " + new Main().show() + ", " + late + " " + late;'],
      ),
      '0.5 null 0 NEW 8 2, 0.5 n2 1 NEW 8 2, 200 200',
    );
    const notes = running.session.output('console').match(/\S+ starts as \w+ in existing objects/g);
    assert.deepEqual(
      notes.map((note) => note.split(' in ')[0]),
      ['Main.label starts as null', 'Main.number starts as 0'],
    );
    assert.match(await after(running, ['half = 0.5', 'half = 0.25']), /^0.25 null 0 NEW 9 2,/);
  });

  for (const way of ['launch', 'remote'])
    it(`adds to a file that has a nested enum, or arrays of a nested class (${way})`, async () => {
      const running = await started(
        `enum Kind { A; /* kind */ } static class Cell {} Cell[][] cells = new Cell[1][1];
        String round() { return "" + Kind.A; }`,
        { way },
      );
      const kind = 'int count = 4; int next() { return ++count; }';
      assert.equal(await after(running, ['/* kind */', kind], ['+ Kind.A', '+ Kind.A.next()']), '5');
    });

  it('starts a comparator, a time span and a thread-local in an existing object', async () => {
    const running = await started('/* here */ String round() { return ""; }');
    const fields = `Comparator<String> order = Comparator.comparing(String::length).reversed();
      long limit = java.util.concurrent.TimeUnit.SECONDS.toMillis(2); ThreadLocal<String> own = ThreadLocal.withInitial(() -> "t");`;
    const body = 'return order.compare("a", "bb") + own.get() + limit;';
    assert.equal(await after(running, ['/* here */', fields], ['return "";', body]), '1t2000');
  });

  it('keeps the values of a renamed field, and the references to a renamed method', async () => {
    const running = await started(`static final Map<String, Integer> SIZES = new HashMap<>();
      static { SIZES.put("s", 1); }
      private final String title; private int visits; /* here */
      Main() { title = String.valueOf("shop"); }
      private String visit() { return title + ++visits; }
      Supplier<String> job = this::visit;
      String round() { return job.get() + SIZES; }`);
    const renamed = (...pairs) => {
      const file = path.join(running.folder, 'Main.java');
      const rename = (text, [from, to]) => text.replace(new RegExp(`\\b${from}\\b`, 'g'), to);
      writeFileSync(file, pairs.reduce(rename, readFileSync(file, 'utf8')));
      return after(running);
    };
    assert.equal(
      await renamed(['SIZES', 'ALL'], ['title', 'name'], ['visits', 'count'], ['visit', 'go']),
      'shop2{s=1}',
    );
    assert.equal(
      await after(running, ['/* here */', 'long sum = 10; /* here */'], ['++count', '++count + " " + ++sum']),
      'shop3 11{s=1}',
    );
    assert.equal(await renamed(['name', 'title'], ['count', 'calls'], ['sum', 'total']), 'shop4 12{s=1}');
    assert.doesNotMatch(running.session.output('console'), /starts a|is back/);
    running.edit('Main.java', '/* here */', 'int visits;');
    assert.match(
      await running.session.refusal('redefineClasses'),
      /visits \(int\), which the JVM still has as the name of calls/,
    );
  });

  it('keeps no object alive by a new field, and loses no write of many threads', async () => {
    const running = await started(
      'static class Item {} Item first = new Item(); String round() throws Exception { return ""; }',
    );
    const body = `Item[] items = new Item[20000];
      Arrays.setAll(items, at -> new Item());
      Runnable count = () -> { for (Item item : items) item.hits.incrementAndGet(); };
      Thread other = new Thread(count);
      other.start(); count.run(); other.join();
      int sum = Arrays.stream(items).mapToInt(item -> item.hits.get()).sum();
      java.lang.ref.Reference<Object> item = new java.lang.ref.WeakReference<>(items[0]), value = new java.lang.ref.WeakReference<>(items[0].hits);
      Arrays.fill(items, null);
      while (item.get() != null || value.get() != null) { System.gc(); first.hits.get(); }
      return "" + sum;`;
    assert.equal(
      await after(
        running,
        ['Item {}', 'Item { final AtomicInteger hits = new AtomicInteger(); }'],
        ['return "";', body],
      ),
      '40000',
    );
  });

  it('keeps what a call means: the lock, the null check, the initialization, super and protected members', async () => {
    const others = {
      'lib/Base.java':
        'package lib; public class Base { protected int level = 1; protected String name() { return "base"; } }',
      'Kid.java': 'class Kid extends lib.Base { protected String name() { return "kid"; } /* kid */ }',
      'Lazy.java': 'class Lazy { static { Main.log += "init "; } /* lazy */ }',
    };
    const running = await started(
      'static String log = ""; Kid kid = new Kid(); String round() { return "" + Lazy.class; }',
      { others, way: 'attach' },
    );
    const kid = `synchronized String all(boolean fails) {
      if (fails) throw new IllegalStateException();
      return super.name() + name() + ++level + Thread.holdsLock(this);
    }
    int none() { return 0; }`;
    const body = `try { kid.all(true); } catch (IllegalStateException thrown) { log += Thread.holdsLock(kid) + " "; }
      try { ((Kid) null).none(); } catch (NullPointerException thrown) { log += "null "; }
      Lazy.touch();
      return log + kid.all(false);`;
    assert.equal(
      await after(
        running,
        ['/* kid */', kid, 'Kid.java'],
        ['/* lazy */', 'static void touch() { assert Main.log == null; }', 'Lazy.java'],
        ['return "" + Lazy.class;', body],
      ),
      'false null init basekid2true',
    );
    assert.match(await after(running, ['protected String name() { return "kid"; }', '', 'Kid.java']), /basebase3true$/);
  });

  it('takes new constructors, and compiles again the files that use what has changed', async () => {
    const others = {
      'Point.java':
        'class Point extends Exception { final int x; Point(int x) { super("p"); this.x = x; } int size() { return x; } }',
      'User.java': 'class User { static String use(Point point) { return "" + point.size(); } }',
    };
    const running = await started('Point old = new Point(1); String round() { return User.use(old); }', { others });
    const point =
      'final int y; Point(int x, int y) { super("q" + y); this.x = x; this.y = y; } Point() { this(5, 6); } double size() { return x + y; }';
    assert.equal(
      await after(
        running,
        ['Point(int x) { super("p"); this.x = x; } int size() { return x; }', point, 'Point.java'],
        ['new Point(1)', 'new Point()'],
        [
          'User.use(old)',
          'User.use(old) + " " + User.use(new Point()) + " " + new Point(2, old == null ? 0 : 3).getMessage()',
        ],
      ),
      '1.0 11.0 q3',
    );
  });

  it('takes new nested classes that extend each other, and an enum with bodies', async () => {
    const running = await started('private int base = 1; /* here */ String round() { return ""; }');
    const classes = `private abstract class Shape { private int sides = base + 2; }
      private enum Op { TWICE { int of(int n) { return 2 * n; } }; abstract int of(int n); }`;
    const body =
      'class Local { int more = 4; } Shape shape = new Shape() {}; return "" + Op.TWICE.of(shape.sides) + new Local().more + Op.class.getSimpleName();';
    assert.equal(await after(running, ['/* here */', classes], ['return "";', body]), '64Op');
    assert.equal(await after(running, ['int more = 4;', 'int less = 1, more = 4 - less;']), '63Op');
  });

  it('takes more after the debugger has left and come back', async () => {
    const port = await freePort();
    const running = await started('/* here */ String round() { return "old"; }', { way: 'attach', port });
    const members =
      'int count = 5; private String next() { Supplier<String> text = () -> "n" + count++; return text.get(); }';
    assert.equal(await after(running, ['/* here */', members], ['"old"', 'next()']), 'n5');
    await running.session.request('disconnect');
    const again = await (
      await Session.open()
    ).start('attach', { port, cwd: running.folder, settings: { javaHome: jdk.home } });
    assert.equal(await running.round(), 'n6');
    running.edit('Main.java', '"n"', '"m"');
    await again.request('redefineClasses');
    assert.equal(await running.round(), 'm5');
  });

  it("reads the supertypes that only the JVM's machine has", async () => {
    const others = {
      'lib/Base.java': 'package lib; public class Base { protected int level = 1; protected void hook() {} }',
    };
    const running = await started(
      'static class Kid extends lib.Base { /* kid */ } Kid kid = new Kid(); String round() { return ""; }',
      { others, way: 'remote' },
    );
    assert.equal(
      await after(running, ['/* kid */', 'int up() { return ++level; }'], ['return "";', 'return "" + kid.up();']),
      '2',
    );
    running.edit('Main.java', 'int up()', 'protected void hook() {} int up()');
    assert.match(await running.session.refusal('redefineClasses'), /hook\(\), which overrides that of lib.Base/);
  });

  it("matches the classes of a file that only the JVM's machine has, after an edit of a body", async () => {
    const running = await started(
      'Object kept = new Object() { public String toString() { return "old"; } }; String round() { return "a " + kept; }',
      { way: 'remote' },
    );
    assert.equal(await after(running, ['"a "', '"b "']), 'b old');
    assert.equal(
      await after(running, ['Object kept', 'Object first = new Thread() {}; Object kept'], ['"old"', '"new"']),
      'b new',
    );
  });

  it('takes the classes of another build', async () => {
    const running = await started('Supplier<String> task = () -> "job"; String round() { return task.get(); }', {
      way: 'rebuild',
    });
    await running.swap();
    const members = 'private int count = 1; class Box { int get() { return count; } } Supplier<String> task';
    assert.equal(
      await after(
        running,
        ['Supplier<String> task', `Runnable first = () -> {}; ${members}`],
        ['task.get();', 'task.get() + new Box().get();'],
      ),
      'job1',
    );
  });

  it('gives each loader that has the class its own additions', async () => {
    const others = { 'Word.java': 'public class Word { /* here */ public String toString() { return "old"; } }' };
    const running = await started(
      `Object own = new Word(), other;
      String round() throws Exception {
        java.net.URL[] path = { Word.class.getProtectionDomain().getCodeSource().getLocation() };
        if (other == null) other = new java.net.URLClassLoader(path, null).loadClass("Word").getConstructor().newInstance();
        return own + " " + own + " " + other;
      }`,
      { others },
    );
    const members = 'private static int count; private int next() { return ++count; }';
    assert.equal(
      await after(running, ['/* here */', members, 'Word.java'], ['"old"', '"n" + next()', 'Word.java']),
      'n1 n2 n1',
    );
  });

  for (const way of ['attach', 'remote'])
    it(`adds to a class that the JVM loads only later (${way})`, async () => {
      const others = { 'Late.java': 'class Late { private static int base = 2; /* here */ }' };
      const running = await started('String round() { return "old"; }', { others, way });
      const members =
        'static int more = base + 1; static class Box { int get() { return base; } } static String sum() { return "" + more + new Box().get(); }';
      running.edit('Late.java', '/* here */', members);
      await running.swap();
      assert.equal(await after(running, ['"old"', 'Late.sum()'], ['"" + more', '"n" + more', 'Late.java']), 'n32');
    });

  it('reaches a class that the verifier has loaded, and one that loads later in its true shape', async () => {
    const running = await started(`static class Seen extends Thread { public String toString() { return "old"; } }
      static class Later { }
      int rounds;
      Thread make() { return new Seen(); }
      String round() { return rounds++ == 0 ? "" : make() + " " + Later.class.getDeclaredFields().length; }`);
    assert.equal(await after(running, ['"old"', '"new"'], ['Later { }', 'Later { int field; }']), 'new 1');
  });

  it('refuses, whole and by name, what cannot be done', async () => {
    const others = {
      'Kind.java': 'enum Kind { A, B }',
      'Sub.java': 'class Sub extends Main { int extra() { return 1; } }',
      'Mark.java': '@java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME) @interface Mark {}',
      'Sheep.java': 'class Sheep implements Cloneable { /* sheep */ }',
    };
    const running = await started('/* here */ String round() { return "old" + Kind.A + new Sheep().hashCode() * 0; }', {
      others,
    });
    running.edit('Main.java', '"old"', '"new"');
    const refusals = [
      [
        'class Main',
        'class Main implements Cloneable',
        /Main changes its supertypes to java.lang.Object, java.lang.Cloneable/,
      ],
      [
        '/* here */',
        'public String toString() { return ""; }',
        /Main adds the method toString\(\), which overrides that of java.lang.Object/,
      ],
      ['/* here */', 'int extra() { return 0; }', /Main adds the method extra\(\), which is overridden in Sub/],
      [
        '/* here */',
        '@Mark void handle(int a) {}',
        /Main adds the method handle\(int\), which a framework would have to find by reflection, for @Mark/,
      ],
      ['/* here */', '@Mark int injected;', /Main adds the field injected \(int\), which a framework/],
      [
        '/* here */',
        'Object job() { return (Runnable & java.io.Serializable) () -> {}; }',
        /Main adds a serializable lambda/,
      ],
      ['A, B', 'A, B, C', /Kind adds the constant C/, 'Kind.java'],
      ['/* sheep */', 'int legs;', /Sheep adds the field legs \(int\), which clone\(\) would not copy/, 'Sheep.java'],
    ];
    for (const [from, to, reason, file = 'Main.java'] of refusals) {
      running.edit(file, from, to);
      const message = await running.session.refusal('redefineClasses');
      assert.match(message, reason);
      assert.match(message, /^Hot code replace failed: .*Restart it/);
      assert.equal(await running.round(), 'oldA0');
      running.edit(file, to, from);
    }
    assert.equal(await after(running), 'newA0');
  });

  const expectLeftToJvm = async (options) => {
    const running = await started('String round() { return "old"; }', options);
    running.edit('Main.java', 'String round', 'int added; String round');
    assert.match(
      await running.session.refusal('redefineClasses'),
      /Main adds the field added \(int\), and this JVM can replace only/,
    );
  };

  it("uses only the compiler's bytes when the setting says so", () =>
    expectLeftToJvm({ settings: { instrument: 'never' } }));

  it('is left to a JVM that says it can redefine everything', () => {
    const [CAPABILITIES, UNRESTRICTED] = [0x0111, 9];
    const claim = (code, data) =>
      code === CAPABILITIES ? Buffer.from(data).fill(1, UNRESTRICTED, UNRESTRICTED + 1) : data;
    return expectLeftToJvm({ way: 'attach', through: (port) => jdwpProxy(port, claim) });
  });
});

onEachJdk(
  'an edit that adds to a module',
  (jdk) => {
    const files = {
      'module-info.java': 'module shop {}',
      'app/Main.java': `package app; ${mainWith(`private int base = 4;
        record Pair(int a, int b) { /* pair */ }
        interface Tool { default int size() { return 1; } /* tool */ }
        Pair pair = new Pair(1, 2); Tool tool = new Tool() {};
        String round() { return "" + tool.size(); }`)}`,
    };
    for (const way of ['launch', 'attach']) {
      it(`reaches private members, records and interfaces (${way})`, async () => {
        const running = await runningProgram(jdk, way, files, way === 'launch' ? 'app.Main' : 'shop/app.Main');
        assert.equal(await running.round(), '1');
        running.edit('app/Main.java', '/* pair */', 'Pair(int a) { this(a, a); } int sum() { return a + b; }');
        running.edit(
          'app/Main.java',
          'return 1; } /* tool */',
          'return two(); } private int two() { return one() * 2; } static int one() { return 1; }',
        );
        running.edit(
          'app/Main.java',
          'String round() { return ""',
          `int more = 3; private int sum() { return base + more; }
          String round() { return Main.class.getModule().getName() + sum() + pair.sum() + new Pair(4).sum()`,
        );
        await running.swap();
        assert.equal(await running.round(), 'shop7382');
        running.edit('app/Main.java', 'int a, int b', 'int a, int b, int c');
        running.edit('app/Main.java', '(a, a)', '(a, a, a)');
        running.edit('app/Main.java', '(1, 2)', '(1, 2, 3)');
        assert.match(await running.session.refusal('redefineClasses'), /app.Main\$Pair adds the component c/);
      });
    }
  },
  17,
);
