// Probes and the recording beside the Java agents that rewrite the same classes.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith } from '../support/files';
import { hasSite, MANY } from '../support/hot';
import { javac, onEachJdk } from '../support/jdks';
import { agent, Process } from '../support/jvm';
import { backTo, toPresent } from '../support/past';
import { mainWith, runningProgram } from '../support/runningProgram';
import { QUICK_START, Session } from '../support/session';
import { fetched } from './support/builds';

const SHOP = `public class Shop {
  int sold;
  int sell(int i) {
    sold++; // @sell
    return i;
  }
  int traced() { return 1; }
}`;

const MAIN = `public class Main {
  public static void main(String[] args) throws Exception {
    java.util.Scanner input = new java.util.Scanner(System.in);
    System.out.println("ready");
    for (int round = 0; input.hasNext(); round++) {
      String word = input.next();
      Shop shop = word.equals("mock") ? (Shop) Class.forName("org.mockito.Mockito").getMethod("mock", Class.class).invoke(null, Shop.class) : new Shop();
      for (int i = 0, turns = word.equals("mock") ? 0 : Integer.parseInt(word); i < turns; i++) shop.sell(i);
      System.out.println("round " + round + " " + shop.sell(-1) + " " + shop.traced());
    }
  }
}`;

const JACOCO = 'org.jacoco:org.jacoco.agent:0.8.14:jar:runtime';
const JACOCO_CLI = 'org.jacoco:org.jacoco.cli:0.8.14:jar:nodeps';
const OPEN_TELEMETRY = 'io.opentelemetry.javaagent:opentelemetry-javaagent:2.21.0';
const MOCKITO = [
  'org.mockito:mockito-core:5.17.0',
  'net.bytebuddy:byte-buddy:1.17.8',
  'net.bytebuddy:byte-buddy-agent:1.17.8',
  'org.objenesis:objenesis:3.3',
];

onEachJdk(
  'a probe beside',
  (jdk) => {
    before(function () {
      this.timeout(600_000);
      [JACOCO, JACOCO_CLI, OPEN_TELEMETRY, ...MOCKITO].forEach(fetched);
    });

    const shop = async (vmArgs, libraries = []) => {
      const cwd = folderWith({ 'Shop.java': SHOP, 'Main.java': MAIN });
      const file = path.join(cwd, 'Shop.java');
      const classes = javac(jdk, folderWith(), '-g', file, path.join(cwd, 'Main.java'));
      const classPath = [classes, ...libraries].join(path.delimiter);
      const listening = agent('server=y,suspend=n,address=127.0.0.1:0');
      const jvm = new Process(jdk.java, [...QUICK_START, listening, ...vmArgs, '-cp', classPath, 'Main']);
      const [, port] = await jvm.untilOutput(/address: (\d+)\n[^]*ready/);
      const breakAt = { marker: 'sell', condition: `i == ${MANY - 1} && sold == i` };
      const session = await (await Session.open()).start('attach', { port, cwd }, { file, breakAt });
      let rounds = 0;
      const round = async (word) => (
        jvm.type(word),
        (await jvm.untilOutput(new RegExp(`round ${rounds++} (.*)\\n`)))[1]
      );
      const expectProbe = async () => {
        const running = round(MANY);
        await session.expectStop('sell', { i: `${MANY - 1}` });
        assert.deepEqual([await hasSite(session), await session.valueOf('sold')], [true, `${MANY - 1}`]);
        await session.continue();
        assert.equal(await running, '-1 1');
      };
      return { jvm, session, classes, round, expectProbe };
    };

    it('JaCoCo leaves its coverage whole', async () => {
      const jacoco = fetched(JACOCO);
      const cli = fetched(JACOCO_CLI);
      const [data, table] = ['jacoco.exec', 'lines.csv'].map((name) => path.join(folderWith(), name));
      const { jvm, session, classes, expectProbe } = await shop([`-javaagent:${jacoco}=destfile=${data}`]);
      await expectProbe();
      await session.request('disconnect');
      jvm.child.stdin.end();
      assert.equal(await jvm.exited, 0);
      assert.doesNotMatch(jvm.output, /Exception|warning/i);
      await new Process(jdk.java, ['-jar', cli, 'report', data, '--classfiles', classes, '--csv', table]).exited;
      assert.match(readFileSync(table, 'utf8'), /,Shop,0,[1-9]/);
    });

    for (const when of ['before', 'after'])
      it(`Mockito, which mocks the class ${when} it, keeps the mocks`, async () => {
        const libraries = MOCKITO.map(fetched);
        const { session, round, expectProbe } = await shop(
          when === 'before' ? [`-javaagent:${libraries[0]}`] : [],
          libraries,
        );
        if (when === 'after') await expectProbe();
        assert.equal(await round('mock'), '0 0');
        await expectProbe();
        assert.equal(await round('mock'), '0 0');
        await session.request('disconnect');
        assert.equal(await round('mock'), '0 0');
      });

    it('OpenTelemetry keeps its spans', async () => {
      const options = {
        'traces.exporter': 'console',
        'metrics.exporter': 'none',
        'logs.exporter': 'none',
        'instrumentation.methods.include': 'Shop[traced]',
      };
      const { jvm, session, round, expectProbe } = await shop([
        `-javaagent:${fetched(OPEN_TELEMETRY)}`,
        ...Object.entries(options).map(([name, value]) => `-Dotel.${name}=${value}`),
      ]);
      await expectProbe();
      await jvm.untilOutput(/'Shop.traced'/);
      await session.request('disconnect');
      await round(1);
      await jvm.untilOutput(/'Shop.traced'[^]*'Shop.traced'/);
    });
  },
  17,
);

onEachJdk("hot code replace beside JaCoCo's agent", (jdk) => {
  before(function () {
    this.timeout(600_000);
    fetched(JACOCO);
  });

  it('takes an edit of a body, and edits that add', async () => {
    const members = `interface Tool { default String use() { return "tool"; } }
      Tool tool = new Tool() {}; /* here */ String round() { return "old" + tool.use(); }`;
    const vmArgs = [`-javaagent:${fetched(JACOCO)}=output=none`];
    const running = await runningProgram(jdk, 'attach', { 'Main.java': mainWith(members) }, 'Main', { vmArgs });
    await running.round();
    for (const [from, to, result] of [
      ['"tool"', '"saw"', 'oldsaw'],
      [
        '/* here */ String round() { return "old"',
        'int count; int next() { return ++count; } String round() { return next()',
        '1saw',
      ],
      ['++count', 'count += 2', '3saw'],
    ]) {
      running.edit('Main.java', from, to);
      await running.swap();
      assert.equal(await running.round(), result);
    }
  });
});

onEachJdk('a recording beside', (jdk) => {
  before(function () {
    this.timeout(600_000);
    [JACOCO, JACOCO_CLI, ...MOCKITO].forEach(fetched);
  });

  for (const way of ['launch', 'attach'])
    it(`Mockito has mocks and spies, also after an edit (${way})`, async () => {
      const members = `static class Shop {
          int sold;
          Shop() { sold = 1; }
          int sell(long count, String[] names) {
            sold += count; // @sell
            return sold; // @sold
          }
        }
        String round() {
          try {
            Class<?> mockito = Class.forName("org.mockito.Mockito");
            Shop mock = (Shop) mockito.getMethod("mock", Class.class).invoke(null, Shop.class);
            Shop spy = (Shop) mockito.getMethod("spy", Object.class).invoke(null, new Shop());
            return mock.sell(1, null) + " " + spy.sell(2, null) + " " + new Shop().sell(3, null);
          } catch (ReflectiveOperationException failed) {
            return String.valueOf(failed.getCause()).replace('\\n', ' ');
          }
        }`;
      // An agent's jar is on the class path, with those that its manifest names.
      const tools = folderWith({
        manifest: `Premain-Class: org.mockito.internal.PremainAttach\nCan-Retransform-Classes: true\nClass-Path: 0.jar 1.jar 2.jar 3.jar\n`,
      });
      MOCKITO.forEach((library, at) => copyFileSync(fetched(library), path.join(tools, `${at}.jar`)));
      execFileSync(jdk.tool('jar'), ['cfm', 'agent.jar', 'manifest'], { cwd: tools });
      const vmArgs = [`-javaagent:${tools}/agent.jar`];
      const files = { 'Main.java': mainWith(members) };
      const running = await runningProgram(jdk, way, files, 'Main', { record: true, vmArgs });
      const { session } = running;
      assert.equal(await running.round(), '0 3 4');
      running.edit('Main.java', 'sold += count', 'sold += 10 * count');
      await running.swap();
      await session.breakAt('sold');
      await running.begin();
      for (const count of ['2', '3']) {
        await session.expectStop('sold', { count });
        await session.step('stepBack', 'sell', { count });
        // An agent that comes before the recording's gives the constructor a form that is left out.
        assert.match(await session.valueOf('sold'), way === 'launch' ? /^1$/ : /present value/);
        await toPresent(session);
        await session.continue();
      }
      assert.equal(await running.result(), '0 21 31');
    });

  it('JaCoCo leaves its coverage whole', async () => {
    const cwd = folderWith({ 'Shop.java': SHOP, 'Main.java': MAIN });
    const [file, data, table] = ['Shop.java', 'jacoco.exec', 'lines.csv'].map((name) => path.join(cwd, name));
    const classes = javac(jdk, folderWith(), '-g', file, path.join(cwd, 'Main.java'));
    const vmArgs = [...QUICK_START, `-javaagent:${fetched(JACOCO)}=destfile=${data}`];
    const config = { mainClass: 'Main', cwd, classPaths: [classes], javaExec: jdk.java, vmArgs, record: true };
    const stdin = path.join(folderWith({ input: '2' }), 'input');
    const session = await (
      await Session.open()
    ).start('launch', { ...config, stdin }, { file, breakAt: { marker: 'sell', condition: 'i < 0' } });
    await session.expectStop('sell');
    await backTo(session, 'sell', { i: '1' });
    assert.equal(await session.valueOf('sold'), '1');
    await toPresent(session);
    await session.continue();
    assert.equal(await session.expectExit(), 0);
    await new Process(jdk.java, ['-jar', fetched(JACOCO_CLI), 'report', data, '--classfiles', classes, '--csv', table])
      .exited;
    assert.match(readFileSync(table, 'utf8'), /,Shop,0,[1-9]/);
  });
});
