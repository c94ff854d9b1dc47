// An application takes seconds to start, so each test takes one through several checks.
import assert from 'node:assert/strict';
import { appendFileSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { FRAMEWORKS } from '../../src/project/build/frameworks';
import { edit } from '../support/files';
import { Application, LISTENING } from './support/application';
import { buildsOf, ranIn, recentMaven } from './support/builds';

const [BOOT_READY, QUARKUS_READY] = FRAMEWORKS.map(({ readyPattern }) => new RegExp(readyPattern));

const STARTED = /Started Application in ([\d.]+) seconds/;
const RESTARTED = /Started Application in[^]*Started Application in/;

describe('Spring Boot', function () {
  this.timeout(240_000);

  it('is debugged with no configuration, through a devtools restart', async () => {
    const app = await Application.from('spring-boot');
    app.addHotLoop();
    // Devtools ends the first main thread with an exception, which must not stop.
    const session = await app.launch({ filters: { uncaught: '', userUnhandled: '' } });
    await session.untilOutput(STARTED);
    await app.expectDebugging();
    await app.expectProbe('many');
    await app.expectReload('EUR', () => session.untilOutput(RESTARTED));
    await app.expectProbe('many2');

    edit(path.join(app.cwd, 'src/main/resources/application.properties'), 'EUR', 'NOK');
    await session.request('redefineClasses');
    await session.untilOutput(/(Started Application in[^]*){3}/);
    await app.expectRequest('tea', 'tea is 6 NOK');
    assert.deepEqual(buildsOf(session), [`Building ${path.basename(app.cwd)} with Maven`]);
  });

  it('has a @SpringBootTest debugged without Maven', async () => {
    const app = await Application.from('spring-boot');
    await app.expectTest('org.springframework.boot:spring-boot-starter-test:3.5.16', {
      head: '@org.springframework.boot.test.context.SpringBootTest',
      inject: '@org.springframework.beans.factory.annotation.Autowired',
    });
  });

  it('is debugged through spring-boot:run in a module, with a profile and with options in the pom', async () => {
    const app = await Application.from('spring-boot');
    const at = (name) => path.join(app.cwd, name);
    const plugin = '<artifactId>spring-boot-maven-plugin</artifactId>';
    edit(at('pom.xml'), plugin, `${plugin}<configuration><jvmArguments>-Dfrom=pom</jvmArguments></configuration>`);
    const coordinates = (name) => `<groupId>example</groupId><artifactId>${name}</artifactId><version>1</version>`;
    edit(at('pom.xml'), '<dependencies>', `<dependencies><dependency>${coordinates('lib')}</dependency>`);
    for (const module of ['web', 'lib']) mkdirSync(at(module));
    for (const name of ['pom.xml', 'src']) renameSync(at(name), at(`web/${name}`));
    const project = (body) => `<project><modelVersion>4.0.0</modelVersion>${body}</project>`;
    const modules = '<packaging>pom</packaging><modules><module>lib</module><module>web</module></modules>';
    writeFileSync(at('pom.xml'), project(coordinates('all') + modules));
    const parent = '<groupId>org.springframework.boot</groupId><artifactId>spring-boot-starter-parent</artifactId>';
    writeFileSync(
      at('lib/pom.xml'),
      project(`<parent>${parent}<version>3.5.16</version><relativePath/></parent>${coordinates('lib')}`),
    );
    for (const name of ['quotes', 'catalog']) app[name] = app[name].replace(app.cwd, at('web'));

    const session = await app.launch({ goal: 'spring-boot:run', profiles: 'swiss' });
    assert.equal((await session.untilOutput(BOOT_READY))[1], `${app.port}`);
    await app.expectRequest('tea', 'tea costs 6 CHF', async () =>
      assert.equal(await session.valueOf('System.getProperty("from")'), '"pom"'),
    );
    await app.expectReload('CHF', () => session.untilOutput(RESTARTED));
    await app.expectCleanStop();
  });

  it('is debugged through bootRun, through a devtools restart', async () => {
    const app = await Application.from('spring-boot');
    const adapterEnv = app.useGradle(`plugins { id 'java'; id 'org.springframework.boot' version '3.5.16' }
      repositories { mavenCentral() }
      dependencies {
        implementation 'org.springframework.boot:spring-boot-starter-web:3.5.16'
        developmentOnly 'org.springframework.boot:spring-boot-devtools:3.5.16'
      }`);
    const session = await app.launch({ goal: 'bootRun', profiles: 'swiss', adapterEnv });
    await session.untilOutput(STARTED);
    await app.expectRequest('tea', 'tea costs 6 CHF');
    await app.expectReload('CHF', () => session.untilOutput(RESTARTED));
    await app.expectCleanStop();
  });

  it('is attached to as a packaged jar, and under devtools', async () => {
    const app = await Application.from('spring-boot');
    await app.expectAttachToJar('target/spring-prices-1.jar', STARTED, {
      frame: 'InvocableHandlerMethod.doInvoke',
      call: /method.invoke\(/,
    });

    const options = `-Dspring-boot.run.jvmArguments=${LISTENING.join(' ')}`;
    const maven = app.run(path.join(recentMaven(), 'mvn'), ['-B', '-Dmaven.test.skip', 'spring-boot:run', options]);
    await app.attach(maven, STARTED);
    await app.expectRequest('tea', 'tea costs 6 EUR');
    await app.expectReload('EUR', () => maven.untilOutput(RESTARTED));
  });
});

describe('Quarkus', function () {
  this.timeout(240_000);

  /** Quarkus looks for changes at a request, but not within two seconds of its last look. */
  const nextScan = () => new Promise((resolve) => setTimeout(resolve, 2100));

  it('is debugged with no configuration, through a live reload and a reload by instrumentation', async () => {
    const app = await Application.from('quarkus');
    appendFileSync(
      path.join(app.cwd, 'src/main/resources/application.properties'),
      'quarkus.live-reload.instrumentation=true\n',
    );
    app.addScopedState();
    app.addHotLoop();
    const session = await app.launch({ filters: { uncaught: '', userUnhandled: '' } });
    assert.equal((await session.untilOutput(QUARKUS_READY))[1], `${app.port}`);
    await app.expectClientProxies();
    await app.expectDebugging();
    await app.expectProbe('many');
    await app.expectReload('EUR', nextScan);
    await session.untilOutput(/Live reload total time/);
    await app.expectProbe('many');

    edit(app.quotes, '" is "', '" was "');
    edit(app.catalog, '* 2 +', '* (3 - 1) + 0 * item.length() +');
    await nextScan();
    await app.expectRequest('tea', 'tea was 6 EUR');
    await session.untilOutput(/Live reload performed via instrumentation/);
    await app.expectProbe('many');
    await app.expectCleanStop();
  });

  const ANNOTATIONS = { head: '@io.quarkus.test.junit.QuarkusTest', inject: '@jakarta.inject.Inject' };

  it('has a @QuarkusTest debugged without Maven', async () => {
    await (await Application.from('quarkus')).expectTest('io.quarkus:quarkus-junit:3.33.2', ANNOTATIONS);
  });

  it('is debugged through quarkusDev, and has its test run by Gradle', async function () {
    // It downloads a Quarkus of its own.
    this.timeout(900_000);
    const app = await Application.from('quarkus');
    // The last plugin that Maven Central has. Later ones are only on Gradle's portal.
    const script = `buildscript {
        repositories { mavenCentral() }
        dependencies { classpath 'io.quarkus:gradle-application-plugin:3.2.0.Final' }
      }
      apply plugin: 'java'
      apply plugin: 'io.quarkus'
      repositories { mavenCentral() }
      dependencies {
        implementation enforcedPlatform('io.quarkus.platform:quarkus-bom:3.2.0.Final')
        implementation 'io.quarkus:quarkus-resteasy-reactive'
        testImplementation 'io.quarkus:quarkus-junit5'
      }`;
    const adapterEnv = app.useGradle(script, 8);
    app.addScopedState();
    const session = await app.launch({ adapterEnv });
    await session.untilOutput(QUARKUS_READY);
    await app.expectClientProxies();
    await app.expectCleanStop();

    const { verdicts, said } = await ranIn(app.cwd, { ...app.writeTest(ANNOTATIONS), adapterEnv });
    assert.deepEqual(verdicts, ['prices.CatalogTest#knowsTea passed'], said);
  });

  it('is attached to as a packaged jar, and in dev mode', async () => {
    const app = await Application.from('quarkus');
    await app.expectAttachToJar('target/quarkus-app/quarkus-run.jar', QUARKUS_READY, {
      frame: 'InvocationHandler.handle',
      call: /invoker.invoke\(/,
    });

    const options = ['-Ddebug=false', `-Djvm.args=${LISTENING.join(' ')}`];
    await app.attach(app.run(path.join(recentMaven(), 'mvn'), ['-B', 'quarkus:dev', ...options]), QUARKUS_READY);
    await app.expectRequest('tea', 'tea costs 6 EUR');
    await app.expectReload('EUR', nextScan);
  });
});
