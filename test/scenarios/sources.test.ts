import assert from 'node:assert/strict';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import { coreOf, SMALL_CORE } from '../support/cores';
import { edit, folderWith, lineOf } from '../support/files';
import { javac, JDKS, NEWEST, onEachJdk } from '../support/jdks';
import { agent, freePort, Process } from '../support/jvm';
import { launch, QUICK_START, Session } from '../support/session';

const LIBRARY = `package org.lib;

import java.util.StringJoiner;

public class Runner {
    static class Early {
        static int seed() {
            return Integer.parseInt("41"); // @seed
        }
    }

    /** Words that only the real source has. */
    public static void run(Runnable task) {
        int seed = Early.seed();

        task.run(); // @task
        System.out.println(new StringJoiner(",").add("" + seed)); // @after
    }
}
`;
const MAIN = `public class Main {
    public static void main(String[] args) {
        org.lib.Runner.run(() -> {
            System.out.println("task"); // @inside
        });
    }
}
`;

function jarOf(folder, more = {}, level = 6) {
  const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(path.join(folder, name)).isFile());
  return zipSync(
    { ...Object.fromEntries(names.map((name) => [name, readFileSync(path.join(folder, name))])), ...more },
    { level },
  );
}

let built;

/** A workspace with only Main.java, and a home whose Maven repository has the library. */
function project({ withSources = false, hasLines = true } = {}) {
  const home = folderWith({ 'lib/org/lib/Runner.java': LIBRARY, 'work/Main.java': MAIN });
  const at = (name) => path.join(home, name);
  const compile = (flag) => {
    const classes = javac(
      JDKS[0],
      at(`classes${flag}`),
      flag,
      '--release',
      '8',
      at('lib/org/lib/Runner.java'),
      at('work/Main.java'),
    );
    const main = readFileSync(path.join(classes, 'Main.class'));
    rmSync(path.join(classes, 'Main.class'));
    return { main, jar: jarOf(classes) };
  };
  built ??= compile('-g');
  const jar = at('.m2/repository/com/acme/runner/1.2/runner-1.2.jar');
  mkdirSync(path.dirname(jar), { recursive: true });
  writeFileSync(jar, (hasLines ? built : compile('-g:none')).jar);
  if (withSources) writeFileSync(jar.replace('.jar', '-sources.jar'), jarOf(at('lib')));
  mkdirSync(at('work/out'));
  writeFileSync(at('work/out/Main.class'), built.main);
  const start = async (request, config, options) =>
    (await Session.open({ env: { HOME: home, XDG_CACHE_HOME: at('cache') } })).start(
      request,
      { cwd: at('work'), ...config },
      { file: at('work/Main.java'), ...options },
    );
  return {
    at,
    jar,
    start,
    line: (marker) => lineOf(at('lib/org/lib/Runner.java'), marker),
    launch: (options = { breakAt: 'inside' }, config = {}) =>
      start(
        'launch',
        {
          mainClass: 'Main',
          javaExec: JDKS[0].java,
          classPaths: [at('work/out'), jar],
          vmArgs: QUICK_START,
          ...config,
        },
        options,
      ),
  };
}

async function open(session, frameName) {
  const frame = (await session.stack()).find(({ name }) => name.startsWith(frameName));
  const { content } = await session.request('source', {
    source: frame.source,
    sourceReference: frame.source.sourceReference,
  });
  return { ...frame, content, lines: content.split('\n'), text: content.split('\n')[frame.line - 1] };
}

describe('the source of a library', () => {
  it('comes from its sources jar, subdued, and takes a breakpoint that lasts to the next session', async () => {
    const { launch, line, at } = project({ withSources: true });
    const first = await launch();
    await first.expectStop('inside');
    const frame = await open(first, 'Runner.run');
    assert.deepEqual([frame.content, frame.line], [LIBRARY, line('task')]);
    assert.deepEqual([frame.presentationHint, frame.source.presentationHint], ['subtle', 'deemphasize']);
    assert.equal(
      (await first.request('evaluate', { expression: 'new StringJoiner("").length() + seed', frameId: frame.id }))
        .result,
      '41',
    );
    const { modules } = await first.request('modules');
    assert.equal(modules.find(({ name }) => name === 'runner-1.2.jar').symbolStatus, 'Sources found');
    assert.ok(modules.some(({ name }) => name === 'java.base'));
    await first.request('disconnect');
    await first.ended;

    rmSync(at('cache'), { recursive: true });
    const before = (session) =>
      session.request('setBreakpoints', { source: frame.source, breakpoints: [{ line: line('seed') }] });
    const second = await launch({ before });
    assert.equal((await second.nextStop()).reason, 'breakpoint');
    assert.deepEqual(
      [second.frame.source.path, second.frame.line, second.frame.presentationHint],
      [frame.source.path, line('seed'), undefined],
    );
    await second.step('stepOut');
    await second.step('next');
    assert.equal(second.frame.line, line('task'));
  });

  it('is decompiled, with each statement on its own line, when there is no sources jar', async () => {
    const { launch, line } = project();
    const session = await launch();
    await session.expectStop('inside');
    const { text, lines, source } = await open(session, 'Runner.run');
    assert.equal(text.trim(), 'task.run();');
    assert.match(lines[0], /Decompiled from runner-1.2.jar/);
    const { progressId, cancellable } = await session.event('progressStart', ({ title }) =>
      /^Decompiling .*Runner$/.test(title),
    );
    assert.ok(cancellable);
    await session.event('progressEnd', (body) => body.progressId === progressId);
    assert.match(lines[line('seed') - 1], /return Integer.parseInt\("41"\);/);
    await session.request('setBreakpoints', {
      source: { sourceReference: source.sourceReference },
      breakpoints: [{ line: line('after') }],
    });
    await session.continue();
    await session.nextStop();
    assert.equal(session.frame.line, line('after'));
  });

  it('is found for a jar nested in a Spring Boot jar, and in the cache of Gradle', async () => {
    const { launch, at, jar } = project({ withSources: true });
    const gradle = at('.gradle/caches/modules-2/files-2.1/com.acme/runner/1.2/0a1b');
    mkdirSync(gradle, { recursive: true });
    cpSync(jar.replace('.jar', '-sources.jar'), path.join(gradle, 'runner-1.2-sources.jar'));
    writeFileSync(at('work/app.jar'), jarOf(at('work/out'), { 'BOOT-INF/lib/runner-1.2.jar': readFileSync(jar) }, 0));
    // This stands in for Spring Boot's loader, which test/frameworks runs.
    cpSync(jar, at('unpacked.jar'));
    rmSync(at('.m2'), { recursive: true });
    const session = await launch(undefined, { classPaths: [at('work/app.jar'), at('unpacked.jar')] });
    await session.expectStop('inside');
    assert.equal((await open(session, 'Runner.run')).content, LIBRARY);
  });

  it('is a listing of the method when there are no line numbers', async () => {
    const session = await project({ hasLines: false }).launch();
    await session.expectStop('inside');
    const { text, lines, source } = await open(session, 'Runner.run');
    assert.match(text, /\d+: invokeinterface java.lang.Runnable.run/);
    const line = lines.findIndex((each) => each.includes('PrintStream.println')) + 1;
    await session.request('setBreakpoints', { source, breakpoints: [{ line }] });
    await session.continue();
    await session.nextStop();
    assert.deepEqual([session.frame.source.path, session.frame.line], [source.path, line]);
  });

  it('is the bytecode of each line when its class file has gone', async () => {
    const { launch, at, jar, line } = project();
    const classes = folderWith(unzipSync(readFileSync(jar)));
    const session = await launch(undefined, { classPaths: [at('work/out'), classes] });
    await session.expectStop('inside');
    rmSync(path.join(classes, 'org'), { recursive: true });
    const { text, lines } = await open(session, 'Runner.run');
    assert.match(text, /invokeinterface java.lang.Runnable.run/);
    assert.match(lines[line('seed') - 1], /Early.seed\(\).*ldc "41"/);
  });

  it('opens in a snapshot of a JVM with no agent, and of its core dump', async () => {
    const { start, at, jar, line } = project();
    const waiting = MAIN.replace('// @inside', 'new java.util.Scanner(System.in).next();');
    writeFileSync(at('work/Main.java'), waiting);
    javac(JDKS[0], at('work/out'), '-cp', jar, at('work/Main.java'));
    const classPath = ['out', path.relative(at('work'), jar)].join(path.delimiter);
    const jvm = new Process(JDKS[0].java, [...SMALL_CORE.vmArgs, '-cp', classPath, 'Main'], {
      cwd: at('work'),
      env: SMALL_CORE.env,
    });
    await jvm.untilOutput(/task/);
    const frameIn = async (config) => {
      const session = await start('attach', config);
      await session.nextStop();
      return open(session, 'Runner.run');
    };

    const decompiled = await frameIn({ processId: jvm.pid });
    assert.deepEqual([decompiled.text.trim(), decompiled.source.presentationHint], ['task.run();', 'deemphasize']);
    writeFileSync(jar.replace('.jar', '-sources.jar'), jarOf(at('lib')));
    const real = await frameIn({ coreFile: coreOf(jvm) });
    assert.deepEqual([real.content, real.line], [LIBRARY, line('task')]);
  });

  onEachJdk('of a JVM whose files are out of reach', (jdk) => {
    it('is decompiled from what the JVM sends', async () => {
      const { start, at, jar } = project();
      const elsewhere = folderWith({ 'runner.jar': readFileSync(jar), 'runner-sources.jar': jarOf(at('lib')) });
      const port = await freePort();
      const options = [...QUICK_START, agent(`server=y,suspend=y,address=127.0.0.1:${port}`)];
      const jvm = new Process(jdk.java, [
        ...options,
        '-cp',
        [at('work/out'), path.join(elsewhere, 'runner.jar')].join(path.delimiter),
        'Main',
      ]);
      const session = await start('attach', { port }, { breakAt: 'inside' });
      await session.expectStop('inside');
      const { text, content } = await open(session, 'Runner.run');
      assert.equal(text.trim(), 'task.run();');
      assert.doesNotMatch(content, /only the real source/, 'a path that the JVM named was opened');
      await session.continue();
      assert.equal(await jvm.exited, 0);
      assert.match(jvm.output, /task\n41\n$/);
    });
  });
});

onEachJdk('the source of the JDK', (jdk) => {
  it('opens at the running line, and Step Into Target enters it', async () => {
    const session = await launch(jdk, 'app.Steps', { breakAt: 'forEach' });
    await session.expectStop('forEach');
    const { targets } = await session.request('stepInTargets', { frameId: session.frame.id });
    await session.step('stepIn', undefined, undefined, {
      targetId: targets.find(({ label }) => label.startsWith('Arrays.asList')).id,
    });
    const { text, content, source } = await open(session, 'Arrays.asList');
    assert.match(text, /return new (Arrays\.)?ArrayList/);
    assert.equal(
      content.includes('Decompiled'),
      !['lib/src.zip', 'src.zip'].some((name) => existsSync(path.join(jdk.home, name))),
    );

    const { sources } = await session.request('loadedSources');
    assert.ok([source.path, session.file].every((wanted) => sources.some(({ path }) => path === wanted)));
  });
});

describe('the sources of the workspace', () => {
  const twin = (word) =>
    `package a;\npublic class Main {\n  public static void main(String[] args) {\n    System.out.println("${word}"); // @print\n  }\n}\n`;

  async function startTwins(words, output, breakIn) {
    const cwd = folderWith({
      'one/src/main/java/a/Main.java': twin(words[0]),
      'two/src/main/java/a/Main.java': twin(words[1]),
    });
    const [one, two] = ['one', 'two'].map((name) => path.join(cwd, name, 'src/main/java/a/Main.java'));
    const classPaths = [javac(NEWEST, path.join(cwd, output), '-g', two)];
    const config = { cwd, mainClass: 'a.Main', classPaths, javaExec: NEWEST.java, stopOnEntry: true };
    return { one, two, session: await (await Session.open()).start('launch', config, { file: one, breakAt: breakIn }) };
  }

  it('open the namesake whose module is running, whichever has a breakpoint', async () => {
    const { session, two } = await startTwins(['same', 'same'], 'two/target/classes', 'print');
    assert.equal((await session.expectStop('print', {}, two)).reason, 'entry');
    assert.match(
      (await session.event('breakpoint', ({ breakpoint }) => /running/.test(breakpoint.message))).breakpoint.message,
      /two/,
    );
  });

  it('tell namesakes apart by their code when the class path does not', async () => {
    const { session, two } = await startTwins(['first', 'second'], 'out');
    await session.expectStop('print', {}, two);
    assert.equal(session.output('important'), '');
  });

  it('get one warning when they plainly do not match the class', async () => {
    const { launch, at } = project();
    edit(at('work/Main.java'), 'public class', '\n\n\n\npublic class');
    const session = await launch({}, { stopOnEntry: true });
    await session.nextStop();
    await session.stack();
    assert.match(session.output('important'), /^Main.java does not match the running class[^\n]*\n$/);
  });

  it('announce classes that load later to a client that lists them', async () => {
    const session = await project().launch({ breakAt: 'inside' }, { stopOnEntry: true });
    await session.nextStop();
    assert.ok(!(await session.request('loadedSources')).sources.some(({ name }) => name === 'Runner.java'));
    await session.continue();
    await session.event('loadedSource', ({ source }) => source.name === 'Runner.java');
  });
});
