// Async stack traces through the libraries that schedule work, in their real releases.
import assert from 'node:assert/strict';
import path from 'node:path';
import { folderWith, ROOT } from '../support/files';
import { javac, JDKS } from '../support/jdks';
import { agent, Process } from '../support/jvm';
import { QUICK_START, Session } from '../support/session';
import { tour } from './support/hops';
import { jarsOf, kotlinProgram } from './support/languages';

const [jdk] = JDKS;
const FIXTURES = path.join(ROOT, 'test', 'fixtures', 'async');
const LIBRARIES = [
  'org.springframework:spring-context:6.2.19',
  'io.projectreactor:reactor-core:3.7.12',
  'io.smallrye.reactive:mutiny:3.1.1',
  'io.vertx:vertx-core:4.5.27',
  'org.jboss.threads:jboss-threads:3.9.2',
  'org.apache.tomcat.embed:tomcat-embed-core:10.1.55',
];

const onMain = (name, kind) => [name, `${kind} on thread main @${name}`];
const EXPECTED = [
  onMain('spring', '@Async method called'),
  onMain('tomcat', 'Task submitted'),
  onMain('jboss', 'Task submitted'),
  onMain('jbossLater', 'Task scheduled'),
  onMain('subscribeOn', 'Scheduled by Reactor'),
  onMain('publishOn', 'Scheduled by Reactor'),
  onMain('flux', 'Flux subscribed'),
  onMain('delay', 'Scheduled by Reactor'),
  onMain('trampolined', 'Scheduled by Reactor'),
  onMain('emitOn', 'Scheduled by Mutiny'),
  onMain('runOn', 'Scheduled by Mutiny'),
  onMain('multi', 'Multi subscribed'),
  onMain('runOnContext', 'Scheduled by Vert.x'),
  onMain('setTimer', 'Scheduled by Vert.x'),
  onMain('unordered', 'Scheduled by Vert.x'),
  [
    'ordered',
    'Scheduled by Vert.x on thread vert.x-eventloop-thread-N @ordered',
    'Scheduled by Vert.x on thread main @outer',
  ],
  // Its thread was started by another caller's timeout.
  ['wheel'],
];

describe('async stack traces through libraries', () => {
  const cwd = path.join(FIXTURES, 'libraries');
  const file = path.join(cwd, 'Libraries.java');
  let jars;
  let coroutines;
  before(function () {
    this.timeout(600_000);
    jars = jarsOf(...LIBRARIES);
    coroutines = kotlinProgram(path.join(FIXTURES, 'kotlin'));
  });
  const classPaths = () => [javac(jdk, folderWith(), '-g', '-cp', jars.join(path.delimiter), file), ...jars];

  it('follow Spring, Tomcat, JBoss Threads, Reactor, Mutiny and Vert.x after a launch', async () => {
    const config = { mainClass: 'Libraries', cwd, classPaths: classPaths(), javaExec: jdk.java, vmArgs: QUICK_START };
    const session = await (await Session.open()).start('launch', config, { file, breakAt: 'reached' });
    await session.request('writeInput', { text: '\n' });
    assert.deepEqual(await tour(session, EXPECTED.length), EXPECTED);
  });

  it('follow them after an attach to pools that are running', async () => {
    const listening = agent('server=y,suspend=n,address=127.0.0.1:0');
    const jvm = new Process(jdk.java, [
      ...QUICK_START,
      listening,
      '-cp',
      classPaths().join(path.delimiter),
      'Libraries',
    ]);
    const [, port] = await jvm.untilOutput(/address: (\d+)\n[^]*ready/);
    const session = await (
      await Session.open()
    ).start('attach', { port, cwd, asyncStacks: true }, { file, breakAt: 'reached' });
    jvm.type('');
    assert.deepEqual(await tour(session, EXPECTED.length), EXPECTED);
  });

  it('show where a coroutine was started, also after it has been resumed and in its scopes', async () => {
    const session = await (
      await Session.open()
    ).start(
      'launch',
      { ...coroutines, mainClass: 'LaunchesKt' },
      { file: path.join(coroutines.cwd, 'Launches.kt'), breakAt: 'reached' },
    );
    const launched = ['Coroutine started on thread main @launch', 'Coroutine started on thread main @blocking'];
    // The suspended callers come before them.
    const stops = (await tour(session, 5)).map(([name, ...hops]) => [
      name,
      ...hops.filter((hop) => /started/.test(hop)),
    ]);
    assert.deepEqual(stops, [
      ['blocking'],
      ['launch', ...launched],
      ['resumed', ...launched],
      ['scope', ...launched],
      ['async', 'Coroutine started on thread DefaultDispatcher-worker-N @async', ...launched],
    ]);
  });
});
