import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { afterTest } from '../../support/cleanUp';
import { edit, lineOf } from '../../support/files';
import { MANY } from '../../support/hot';
import { agent, freePort, Process } from '../../support/jvm';
import { QUICK_START, Session } from '../../support/session';
import {
  copyOfExample,
  dependency,
  JDK,
  launchIn,
  processesIn,
  ranIn,
  recentMaven,
  withRecentGradle,
  withRecentMaven,
} from './builds';
import { hopsOf } from './hops';

export const LISTENING = [agent('server=y,suspend=n,address=127.0.0.1:0'), ...QUICK_START];

/** A copy of an example, and the ways to use it once `session` is set. */
export class Application {
  static async from(example) {
    const [cwd, port] = [copyOfExample(example), await freePort()];
    const [quotes, catalog] = ['Quotes', 'Catalog'].map((name) => path.join(cwd, `src/main/java/prices/${name}.java`));
    const env = { SERVER_PORT: `${port}`, QUARKUS_HTTP_PORT: `${port}` };
    return Object.assign(new Application(), { cwd, port, quotes, catalog, env });
  }

  async launch(config) {
    const { cwd, env, quotes: file } = this;
    this.hasHops = true;
    return (this.session = await launchIn(cwd, {
      env,
      file,
      breakAt: 'handler',
      adapterEnv: withRecentMaven(),
      ...config,
    }));
  }

  async attach(process, ready) {
    const [, port] = await process.untilOutput(/dt_socket at address: (\d+)/);
    await process.untilOutput(ready);
    const options = { file: this.quotes, breakAt: 'handler' };
    this.hasHops = false;
    const session = await Session.open({ env: { ...withRecentMaven(), JAVA_HOME: JDK.home } });
    return (this.session = await session.start('attach', { cwd: this.cwd, hostName: '127.0.0.1', port }, options));
  }

  /** In a process group, since Maven does not take its JVM along when it is killed. */
  run(command, args) {
    const env = { ...process.env, ...this.env, JAVA_HOME: JDK.home, MAVEN_OPTS: QUICK_START.join(' ') };
    const started = new Process(command, args, { cwd: this.cwd, env, detached: true });
    afterTest(() => started.child.exitCode ?? process.kill(-started.pid, 'SIGKILL'));
    return started;
  }

  /** Gives the environment to launch with. */
  useGradle(script, version) {
    rmSync(path.join(this.cwd, 'pom.xml'));
    const files = {
      'settings.gradle': 'pluginManagement { repositories { mavenCentral() } }',
      'gradle.properties': `org.gradle.daemon=false\norg.gradle.jvmargs=${QUICK_START.join(' ')}`,
      'build.gradle': script,
    };
    for (const [name, text] of Object.entries(files)) writeFileSync(path.join(this.cwd, name), text);
    return { ...withRecentGradle(version), GRADLE_OPTS: QUICK_START.join(' ') };
  }

  package() {
    const env = { ...process.env, JAVA_HOME: JDK.home, MAVEN_OPTS: QUICK_START.join(' ') };
    execFileSync(path.join(recentMaven(), 'mvn'), ['-B', '-q', '-Dmaven.test.skip', 'package'], { cwd: this.cwd, env });
  }

  get(item) {
    const answer = fetch(`http://127.0.0.1:${this.port}/?item=${item}`, { headers: { connection: 'close' } }).then(
      async (response) => (response.ok ? response.text() : response.status),
    );
    answer.catch(() => {});
    return answer;
  }

  async expectRequest(item, expected, whileStopped) {
    const answer = this.get(item);
    await this.session.expectStop('handler', { item: `"${item}"` });
    const hops = await hopsOf(this.session);
    assert.equal(hops[0]?.frames.length > 0, this.hasHops, hops[0]?.label);
    await whileStopped?.(this.session);
    await this.session.continue();
    assert.equal(await answer, expected);
  }

  async expectDebugging(currency = 'EUR') {
    await this.expectRequest('tea', `tea costs 6 ${currency}`, async (session) => {
      assert.equal(await session.valueOf('item.toUpperCase() + " " + currency'), `"TEA ${currency}"`);
      assert.match(await session.valueOf('catalog.getClass().getName()'), /SpringCGLIB|_ClientProxy/);
      await session.request('stepIn', { threadId: session.threadId });
      await session.expectStop('bean', { item: '"tea"' }, this.catalog);
    });
    await this.expectIndependentRequests(currency);
    await this.expectUserUnhandled();
  }

  /** Gives the Quarkus example state to look at, in a bean of each scope. */
  addScopedState() {
    edit(this.catalog, 'public int priceOf', 'int context = 7; public int priceOf');
    const visit = '@jakarta.enterprise.context.RequestScoped static class Visit { int step = 1; }';
    edit(this.quotes, 'Catalog catalog;', `$& @Inject Visit visit; ${visit}`);
  }

  /** For the first request. A client proxy has a field named `context` too. */
  async expectClientProxies() {
    await this.expectRequest('tea', 'tea costs 6 EUR', async (session) => {
      const clicked = async (...names) => (await session.children(await session.variable('this', ...names)))[0].value;
      assert.equal(await session.valueOf('catalog'), 'Catalog (not created yet)');
      assert.match(await session.errorOf('catalog.context'), /not created yet/);
      assert.match(await clicked('catalog', '[load]'), /^Catalog@\d+ \{context=7\}$/);
      await session.evaluate('catalog.context++');
      assert.equal(await session.valueOf('catalog.arc_contextualInstance().context'), '8');
      assert.equal((await session.variable('this', 'catalog', 'context')).value, '8');
      assert.equal(await session.valueOf('Optional.of(catalog).map(x -> x.context + visit.step).get()'), '9');
      assert.equal(await session.valueOf('visit'), 'Quotes$Visit (looked up on each call)');
      assert.match(await clicked('visit', '[target]'), /\{step=1\}$/);
    });
  }

  async expectIndependentRequests(currency) {
    const { session } = this;
    const slow = this.get('milk');
    const { threadId } = await session.expectStop('handler', { item: '"milk"' });
    await this.expectRequest('sugar', `sugar costs 10 ${currency}`, () =>
      session.step('next', 'check', { price: '10' }),
    );
    assert.notEqual(session.threadId, threadId);
    session.threadId = threadId;
    assert.equal((await session.stack())[0].line, lineOf(this.quotes, 'handler'));
    await session.step('next', 'check', { item: '"milk"', price: '8' });
    await session.continue();
    assert.equal(await slow, `milk costs 8 ${currency}`);
  }

  async expectUserUnhandled() {
    await this.session.catchExceptions({ uncaught: '', userUnhandled: '' });
    await this.expectRequest('marshmallows', 500, async (session) => {
      await session.continue();
      assert.match((await session.expectStop('throw')).text, /IllegalStateException: marshmallows is sold out/);
    });
  }

  /** The edit adds a method, which only a new class loader can take. `reloaded` waits for that loader. */
  async expectReload(currency, reloaded) {
    edit(this.catalog, '"each";', '"apiece"; static int added() { return 42; }');
    edit(this.quotes, '" costs "', '" is "');
    assert.deepEqual((await this.session.request('redefineClasses')).changedClasses, []);
    await reloaded?.();
    await this.expectRequest('tea', `tea is 6 ${currency}`, async (session) => {
      assert.equal(await session.valueOf('Catalog.UNIT + Catalog.added()'), '"apiece42"');
      assert.equal(await session.valueOf('Catalog.class.getClassLoader() == getClass().getClassLoader()'), 'true');
    });
  }

  /** Gives the bean a line that no breakpoint without a probe would let a request get past. */
  addHotLoop() {
    const loop = `for (int turn = 0; item.startsWith("many") && turn < ${MANY}; turn++)\nMath.abs(turn); // @turn`;
    edit(this.catalog, '// @bean', `$&\n}\nstatic int spin(String item) { ${loop}\nreturn 0;`);
    edit(this.catalog, '* 2', '* 2 + spin(item)');
  }

  /** The breakpoint stays, for the classes of later reloads. The bean caches its answers, so each item is another. */
  async expectProbe(item) {
    const { session, catalog } = this;
    await session.breakIn(catalog, { marker: 'turn', condition: `turn == ${MANY} - item.length()` });
    const answer = this.get(item);
    await session.expectStop('handler');
    await session.continue();
    await session.expectStop('turn', { turn: `${MANY - item.length}` }, catalog);
    await session.continue();
    assert.match(await answer, new RegExp(`^${item} \\w+ ${2 * item.length} `));
  }

  /** Its libraries are not on the JVM's class path, so hot code replace needs the project's. */
  async expectAttachToJar(file, ready, library) {
    this.package();
    const jar = this.run(JDK.java, [...LISTENING, '-jar', file]);
    await this.attach(jar, ready);
    await this.expectDebugging();
    await this.expectLibrarySource(library);
    edit(this.quotes, '" costs "', '" is "');
    assert.deepEqual((await this.session.request('redefineClasses')).changedClasses, ['prices.Quotes']);
    await this.expectRequest('tea', 'tea is 6 EUR');
    await this.session.request('disconnect', { terminateDebuggee: true });
    await jar.exited;
    edit(this.quotes, '" is "', '" costs "');
  }

  /** The line of a library's frame is the same call, decompiled or downloaded. */
  async expectLibrarySource({ frame: name, call }) {
    await this.expectRequest('tea', 'tea costs 6 EUR', async (session) => {
      const { source, line } = (await session.stack()).find((frame) => frame.name.startsWith(name));
      const lines = async () =>
        (await session.request('source', { source, sourceReference: source.sourceReference })).content.split('\n');
      assert.match((await lines())[line - 1], call);
      assert.deepEqual((await session.request('downloadSources', { source })).unavailable, []);
      const real = await lines();
      assert.match(real[line - 1], call);
      assert.doesNotMatch(real[0], /Decompiled/);
    });
  }

  writeTest({ head, inject }) {
    const file = path.join(this.cwd, 'src/test/java/prices/CatalogTest.java');
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(
      file,
      `package prices;
      ${head} class CatalogTest {
        ${inject} Catalog catalog;
        @org.junit.jupiter.api.Test void knowsTea() { org.junit.jupiter.api.Assertions.assertEquals(6, catalog.priceOf("tea")); }
      }`,
    );
    return { test: 'prices.CatalogTest', env: { QUARKUS_HTTP_TEST_PORT: '0', ...this.env } };
  }

  async expectTest(library, annotations) {
    edit(path.join(this.cwd, 'pom.xml'), '\n  <dependencies>', `$&${dependency(library, 'test')}`);
    const config = this.writeTest(annotations);
    const session = await this.launch({ ...config, file: this.catalog, breakAt: 'bean' });
    await session.expectStop('bean', { item: '"tea"' });
    await session.continue();
    assert.deepEqual(
      [await session.expectExit(), session.bodiesOf('testResult').map(({ status }) => status)],
      [0, ['passed']],
    );

    edit(this.catalog, '* 2', '* 3');
    const { builds, results, said } = await ranIn(this.cwd, { ...config, adapterEnv: withRecentMaven() });
    assert.deepEqual([builds, results.map(({ expected, actual }) => [expected, actual])], [[], [['6', '9']]], said);
  }

  async expectCleanStop() {
    await this.session.request('terminate');
    await this.session.event('terminated');
    assert.deepEqual(processesIn(this.cwd), []);
    assert.doesNotMatch(this.session.output() + this.session.output('stderr'), /BUILD (SUCCESS|FAIL)/);
    assert.equal(this.session.bodiesOf('output').at(-1).output, 'The program was stopped.\n');
  }
}
