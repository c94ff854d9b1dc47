import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { afterTest } from '../support/cleanUp';
import { Terminal } from '../support/debugTerminal';
import { folderWith } from '../support/files';
import { QUICK_START } from '../support/session';
import { Application } from './support/application';
import { JDK, withRecentMaven } from './support/builds';

const BOOT = `plugins { id 'java'; id 'org.springframework.boot' version '3.5.16' }
  repositories { mavenCentral() }
  dependencies {
    implementation 'org.springframework.boot:spring-boot-starter-web:3.5.16'
    testImplementation 'org.junit.jupiter:junit-jupiter:5.12.2'
    testRuntimeOnly 'org.junit.platform:junit-platform-launcher:1.12.2'
  }
  test { useJUnitPlatform(); outputs.upToDateWhen { false } }`;

async function openTerminal() {
  const usersVariables = { JAVA_TOOL_OPTIONS: QUICK_START.join(' ') };
  const terminal = await Terminal.open({ storage: folderWith(), usersVariables });
  afterTest(() => terminal.close());
  return terminal;
}

/** A build that fails never starts the JVM that the test waits for. */
function sessionOf(terminal, build, options) {
  const failed = build.exited.then((code) => (code === 0 ? new Promise(() => {}) : assert.fail(build.output)));
  return Promise.race([terminal.session(options), failed]);
}

async function expectTests(terminal, build, app) {
  const tests = await sessionOf(terminal, build, { file: app.catalog, breakAt: 'bean' });
  await tests.expectStop('bean', { item: '"tea"' });
  assert.match((await tests.stack())[1].source.path, /src.test.java.prices.CatalogTest.java$/);
  await tests.continue();
}

async function expectApplication(terminal, build, app) {
  app.session = await sessionOf(terminal, build, { file: app.quotes, breakAt: 'handler' });
  app.hasHops = false;
  await build.untilOutput(/Started Application in/);
  await app.expectRequest('tea', 'tea costs 6 EUR');
  build.signalGroup('SIGINT');
  await Promise.all([app.session.event('terminated'), build.exited]);
}

describe('builds in the debug terminal', function () {
  this.timeout(240_000);

  it('has the JVMs of mvn test and spring-boot:run debugged, and not Maven', async () => {
    const [app, terminal] = await Promise.all([Application.from('spring-boot'), openTerminal()]);
    const env = { ...app.env, ...withRecentMaven(), JAVA_HOME: JDK.home };
    const maven = terminal.run('mvn', ['-B', 'test', 'spring-boot:run'], { cwd: app.cwd, env });
    await expectTests(terminal, maven, app);
    await expectApplication(terminal, maven, app);
    assert.match(maven.output, /Tests run: 1, Failures: 0, Errors: 0/);
    assert.doesNotMatch(maven.output, /Corrupted/);
    assert.deepEqual(terminal.names, ['Tests of spring-prices', 'prices.Application']);
  });

  it("has Gradle's test and bootRun debugged, through a daemon whose own terminal has gone", async () => {
    const [app, earlier, terminal] = await Promise.all([
      Application.from('spring-boot'),
      openTerminal(),
      openTerminal(),
    ]);
    // A registry of its own, so that stopping this daemon stops no others.
    const GRADLE_OPTS = `-Dorg.gradle.daemon.registry.base=${folderWith()}`;
    const env = { ...app.env, ...app.useGradle(BOOT), GRADLE_OPTS, JAVA_HOME: JDK.home };
    afterTest(() => execFileSync('gradle', ['--stop'], { env: { ...process.env, ...env } }));
    const gradle = (where, ...tasks) => where.run('gradle', ['--daemon', ...tasks], { cwd: app.cwd, env });

    await earlier.close('SIGKILL');
    const first = gradle(earlier, 'test');
    assert.equal(await first.exited, 0, first.output);

    const second = gradle(terminal, 'test', 'bootRun');
    await expectTests(terminal, second, app);
    await expectApplication(terminal, second, app);
    assert.doesNotMatch(second.output, /Starting a Gradle Daemon/);
    assert.deepEqual(terminal.names, [`Tests of ${path.basename(app.cwd)}`, 'prices.Application']);
  });
});
