import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { folderWith, lineOf } from '../support/files';
import { fixtureSource, javac, onEachJdk } from '../support/jdks';
import { launch, Session, valuesOf } from '../support/session';

onEachJdk('line breakpoints', (jdk) => {
  it('bind in every kind of class and code, before it is loaded', async () => {
    const markers = [
      'staticInitializer',
      'fieldInitializer',
      'enumBody',
      'compactConstructor',
      'nested',
      'local',
      'anonymous',
      'lambda',
      'second',
    ];
    const misplaced = fixtureSource(jdk, 'elsewhere.Misplaced');
    const session = await launch(jdk, 'app.Places', {
      breakAt: markers,
      before: (it) => it.breakIn(misplaced, 'misplaced'),
    });
    for (const [position, marker] of markers.entries()) {
      const { id } = session.breakpoints[position];
      const stop = await session.expectStop(marker);
      assert.deepEqual([stop.reason, stop.hitBreakpointIds], ['breakpoint', [id]]);
      await session.event('breakpoint', ({ breakpoint }) => breakpoint.id === id && breakpoint.verified);
      await session.continue();
    }
    await session.expectStop('misplaced', {}, misplaced);
    await session.continue();
    assert.equal(await session.expectExit(), 0);
  });

  it('stop in each copy of a finally block and each round of a for loop, and once in a statement that spans lines', async () => {
    const session = await launch(jdk, 'app.Places', { breakAt: ['cleanup', 'spread', 'loop'] });
    for (const [marker, locals] of [
      ['cleanup', { failed: 'false' }],
      ['cleanup', { failed: 'true' }],
      ['spread'],
      ['loop'],
      ['loop', { i: '0' }],
      ['loop', { i: '1' }],
    ]) {
      await session.expectStop(marker, locals);
      await session.continue();
    }
    await session.expectExit();
  });

  it('move to the next line with code, also inside classes that load later', async () => {
    const session = await launch(jdk, 'app.Places', { breakAt: ['comment', 'commentInNested', 'anonymousHeader'] });
    for (const [position, marker] of ['first', 'nested', 'anonymous'].entries()) {
      await session.expectStop(marker);
      const { breakpoint } = await session.event(
        'breakpoint',
        (body) => body.breakpoint.id === session.breakpoints[position].id && body.breakpoint.verified,
      );
      assert.equal(breakpoint.line, lineOf(session.file, marker));
      await session.continue();
    }
    await session.expectExit();
  });

  it('say why they cannot bind', async () => {
    const session = await launch(jdk, 'app.Places', { breakAt: 'lambdas' });
    await session.expectStop('lambdas');
    const [unloaded, empty, beyond] = await session.breakAt('neverLoaded', 'afterAll', { line: 5000 });
    assert.deepEqual(
      [unloaded.verified, unloaded.reason, empty.reason, beyond.reason],
      [false, 'pending', 'failed', 'failed'],
    );
    assert.match(unloaded.message, /not been loaded/);
    assert.match(empty.message, /no code at or after/);
    assert.match(beyond.message, /has only \d+ lines/);
    const [missing] = await session.breakIn('/no/such/File.java', { line: 1 });
    assert.match(missing.message, /does not exist/);
    await session.continue();
    await session.expectExit();
  });

  it('say when a class has no line numbers', async () => {
    const folder = folderWith({
      'Bare.java': 'class Bare {\n public static void main(String[] a) {\n System.out.println(); // @print\n }\n}',
    });
    const file = path.join(folder, 'Bare.java');
    javac(jdk, folder, '-g:none', file);
    const session = await (
      await Session.open()
    ).start('launch', { mainClass: 'Bare', classPaths: [folder], javaExec: jdk.java }, { file, breakAt: 'print' });
    assert.match((await session.event('breakpoint')).breakpoint.message, /without line numbers.*-g/);
  });

  it('bind in every class loader, loaded or not, and each frame sees its own class', async () => {
    const session = await launch(jdk, 'app.Loaders', { breakAt: 'loaded' });
    await session.expectStop('loaded');
    assert.equal((await session.breakAt('plugin'))[0].verified, true);
    for (let loader = 0; loader < 3; loader++) {
      await session.continue();
      await session.expectStop('plugin');
      assert.equal(await session.valueOf('Plugin.runs'), '0');
    }
    await session.continue();
    await session.expectExit();
  });

  it('pick one lambda of a line by its column', async () => {
    const session = await launch(jdk, 'app.Places', { breakAt: 'loop' });
    await session.expectStop('loop');
    const line = lineOf(session.file, 'lambdas');
    const text = readFileSync(session.file, 'utf8').split('\n')[line - 1];
    const { breakpoints: offered } = await session.request('breakpointLocations', {
      source: { path: session.file },
      line,
    });
    assert.deepEqual(
      offered.map(({ column }) => text.slice(column - 1, column + 5)),
      ['Stream', 'a * 10', 'Stream', 'c > 10'],
    );
    for (const [position, locals] of [
      [1, { a: '1' }],
      [3, { c: '10' }],
      [2, { b: '20' }],
    ]) {
      await session.breakAt(offered[position]);
      await session.continue();
      await session.expectStop('lambdas');
      assert.deepEqual(valuesOf(await session.locals()), locals);
    }
    await session.continue();
    await session.expectExit();
  });
});
