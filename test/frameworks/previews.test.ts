import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith, ROOT } from '../support/files';
import { fixtureSource, javac, onEachJdk } from '../support/jdks';
import { expectSamples, SAMPLE_STOPS } from '../support/samples';
import { QUICK_START, Session } from '../support/session';
import { dependency, rootPom } from './support/builds';

const LIBRARIES = [
  'com.fasterxml.jackson.core:jackson-databind:2.20.1',
  'tools.jackson.core:jackson-databind:3.0.3',
  'com.google.code.gson:gson:2.13.2',
  'com.google.guava:guava:33.4.0-jre',
  'com.google.protobuf:protobuf-java:4.32.1',
  'org.springframework:spring-web:6.2.19',
  'org.springframework:spring-test:6.2.19',
  'org.springframework.data:spring-data-commons:3.5.9',
  'org.hibernate.orm:hibernate-core:6.6.42.Final',
  'com.h2database:h2:2.3.232',
  'org.apache.tomcat.embed:tomcat-embed-core:10.1.55',
  'org.eclipse.jetty.ee10:jetty-ee10-servlet:12.1.13',
  'io.undertow:undertow-servlet:2.3.20.Final',
];

let jars;

function libraryPath() {
  if (jars) return jars;
  const dependencies = `<dependencies>${LIBRARIES.map((each) => dependency(each)).join('')}</dependencies>`;
  const cwd = folderWith({ 'pom.xml': rootPom('libraries', dependencies) });
  const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath';
  execFileSync('mvn', ['-B', '-q', goal, '-Dmdep.outputFile=path'], { cwd, stdio: 'pipe' });
  return (jars = readFileSync(path.join(cwd, 'path'), 'utf8'));
}

async function launchLibraries(jdk) {
  const [cwd, file] = [folderWith(), fixtureSource(jdk, 'app.Samples')];
  const folder = path.join(ROOT, 'test', 'fixtures', 'libraries', 'app');
  const sources = readdirSync(folder).map((name) => path.join(folder, name));
  const classes = javac(jdk, cwd, '-g', '-proc:none', '-cp', libraryPath(), file, ...sources);
  const classPaths = [classes, ...libraryPath().split(path.delimiter)];
  const config = { mainClass: 'app.Libraries', cwd, classPaths, javaExec: jdk.java, vmArgs: QUICK_START };
  return (await Session.open()).start('launch', config, { file, breakAt: SAMPLE_STOPS });
}

/** Each of the rows lists elements, and the last of them has an expression that gives it again. */
async function expectElements(session, rows) {
  assert.ok(rows.length > 0);
  for (const row of rows) {
    const elements = await session.children(row, { filter: 'indexed', start: 0, count: 10 });
    assert.equal(elements.length, row.indexedVariables, row.type);
    const { evaluateName, value } = elements.at(-1);
    // A multimap gives its values in a wrapper of another class, and a multiset makes its entries anew.
    const contents = (text) => text.replace(/.* → /, '').replace(/^\S+ size=/, '');
    if (!/Multi|Table/.test(row.type))
      assert.equal(contents(await session.valueOf(evaluateName)), contents(value), evaluateName);
    else assert.ok((await session.evaluate(evaluateName)).type, evaluateName);
  }
}

onEachJdk(
  'previews of libraries',
  (jdk) => {
    it('read as their values print, and list their elements', async function () {
      this.timeout(300_000);
      const session = await launchLibraries(jdk);
      await expectSamples(session, 'json', async (rows) => {
        await expectElements(session, rows.slice(0, 3));
        const [farIn] = await session.children(rows.at(-1), { filter: 'indexed', start: 2999, count: 1 });
        assert.equal(farIn.value, '"2999" → 2999');
      });
      await expectSamples(session, 'guava', (rows) => {
        const filled = rows.filter(
          ({ value, type }) =>
            !/size=0|Optional|Entry|(Dense|Singleton)ImmutableTable/.test(value + type) && value.includes('size='),
        );
        return expectElements(session, filled);
      });
      await expectSamples(session, 'spring', (rows) => expectElements(session, rows.slice(0, 2)));
      await expectSamples(session, 'protobuf');
      await expectSamples(session, 'unloaded');
      await expectSamples(session, 'loaded', (rows) => expectElements(session, rows));
      for (const server of ['mock', 'tomcat', 'tomcat', 'jetty', 'undertow']) await expectSamples(session, server);
      assert.equal(await session.expectExit(), 0);
    });
  },
  17,
);
