// The application takes seconds to start, so one run of it goes through all the checks.
import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import path from 'node:path';
import { folderWith, ROOT } from '../support/files';
import { valuesOf } from '../support/session';
import { launchIn } from './support/builds';

/** `code` runs as bytecode, with the value as `x`. */
const inLambda = (value, code) => `Optional.of(${value}).map(x -> ${code}).get()`;

/** The application of test/fixtures/lending, stopped in turn at each of its markers. */
class Lending {
  static async launch() {
    const cwd = folderWith();
    cpSync(path.join(ROOT, 'test/fixtures/lending'), cwd, { recursive: true });
    const app = Object.assign(new Lending(), { cwd });
    app.session = await launchIn(cwd, { file: app.source('Desk'), breakAt: 'browse' });
    await app.expectStop('Desk', 'browse');
    await app.session.breakAt();
    return app;
  }

  source(className) {
    return path.join(this.cwd, `src/main/java/lending/${className}.java`);
  }

  expectStop(className, marker) {
    return this.session.expectStop(marker, {}, this.source(className));
  }

  async runTo(className, marker) {
    await this.session.breakIn(this.source(className), marker);
    await this.session.continue();
    await this.expectStop(className, marker);
    await this.session.breakIn(this.source(className));
  }

  async stepIn(className, marker) {
    await this.session.request('stepIn', { threadId: this.session.threadId });
    await this.expectStop(className, marker);
  }

  async rows(...names) {
    return valuesOf(await this.session.children(await this.session.variable(...names)));
  }

  /** Gives the text that takes the place of a lazy row. */
  async click(...names) {
    const row = await this.session.variable(...names);
    assert.equal(row.presentationHint.lazy, true);
    const [only, ...others] = await this.session.children(row);
    assert.deepEqual(others, []);
    return only.value;
  }

  async expectValues(expected, context = 'hover') {
    for (const [expression, value] of Object.entries(expected))
      assert.equal(await this.session.valueOf(expression, context), value, expression);
  }

  /** Expands all that an editor may expand unasked. */
  async lookInto(row, depth) {
    if (depth === 0 || !row.variablesReference || row.presentationHint?.lazy) return;
    for (const child of await this.session.children(row)) await this.lookInto(child, depth - 1);
  }

  async expectLoadedEntity() {
    const { session } = this;
    assert.match(await session.valueOf('loaded', 'hover'), /^Poet@\d+ \{meter="iambic", number=2, name="Poet 2", /);
    const [rows, raw] = [await this.rows('loaded'), await this.rows('loaded', '[raw]')];
    assert.deepEqual([rows.name, rows.$$_hibernate_interceptor, raw.name], ['"Poet 2"', undefined, 'null']);
    assert.match(raw.$$_hibernate_interceptor, /^ByteBuddyInterceptor@/);
    assert.equal((await session.variable('loaded', '[raw]', 'name')).evaluateName, undefined);
    assert.equal((await session.variable('loaded', 'meter')).evaluateName, 'loaded.meter');
    await this.expectValues({ 'loaded.name': '"Poet 2"', 'loaded.meter': '"iambic"' });

    const { variablesReference } = await session.variable('loaded');
    await session.request('setVariable', { variablesReference, name: 'name', value: '"Sappho"' });
    await session.evaluate('loaded.prizes += 4; loaded.meter = "free"');
    await this.expectValues(
      {
        'loaded.getName()': '"Sappho"',
        'loaded.getPrizes()': '4',
        '((Poet) Hibernate.unproxy(loaded)).meter': '"free"',
      },
      'watch',
    );

    await this.expectValues(
      { [inLambda('loaded', 'x.name + ++x.prizes + --x.prizes + x.meter')]: '"Sappho54free"' },
      'watch',
    );

    await session.request('updateSettings', { settings: { showLogicalViews: false } });
    assert.equal(await session.valueOf(inLambda('loaded', 'x.name + ""')), '"null"');
    assert.deepEqual([(await this.rows('loaded')).name, await session.valueOf('loaded.name')], ['null', 'null']);
    await session.request('updateSettings', { settings: { showLogicalViews: true } });
  }

  async expectLazyEntity() {
    const { session } = this;
    const isLoaded = (expression) => session.valueOf(`Hibernate.isInitialized(${expression})`);
    await this.expectValues({ lazy: 'Author (not loaded) {number=1}', 'lazy.number + 1': '2' });
    assert.match((await session.variable('book')).value, /author=Author \(not loaded\)/);
    assert.deepEqual(Object.keys(await this.rows('lazy')), ['number', '[load]', '[raw]']);
    assert.deepEqual(Object.keys(await this.rows('loaded', 'genres')), ['[load]', '[raw]']);
    for (const expression of ['lazy.name', 'lazy.name = "x"', 'lazy.meter'])
      assert.match(await session.errorOf(expression), /Author is a proxy whose target is not loaded.*getter/);
    assert.equal(await session.valueOf(inLambda('lazy', 'x.number')), '1');
    assert.match(await session.valueOf(inLambda('lazy', 'x.name')), /proxy whose target is not loaded/);
    assert.match(await session.valueOf('lazy', 'clipboard'), /not loaded/);
    assert.match(await session.valueOf('loaded.genres', 'clipboard'), /not loaded/);
    await session.request('updateSettings', { settings: { renderers: { 'lending.Author': { label: 'getName()' } } } });
    const json = async (expression) =>
      JSON.parse((await session.request('valueAsJson', { expression, frameId: session.frame.id })).text);
    assert.deepEqual(await json('book'), { id: 1, title: 'Book 1', author: 'Author (not loaded) {number=1}' });
    const { name, genres } = await json('loaded');
    assert.deepEqual([name, genres], ['Sappho', 'PersistentSet (not loaded)']);
    for (const name of ['lazy', 'loaded']) await this.lookInto(await session.variable(name), 2);
    assert.equal(await session.valueOf('loaded'), 'Sappho');
    await session.request('updateSettings', { settings: { renderers: {} } });
    assert.deepEqual([await isLoaded('lazy'), await isLoaded('loaded.genres')], ['false', 'false']);

    const refreshes = session.bodiesOf('invalidated').length;
    assert.match(await this.click('lazy', '[load]'), /name="Poet 1"/);
    assert.match(await this.click('loaded', 'genres', '[load]'), /size=1 \["odes"\]/);
    assert.deepEqual([await isLoaded('lazy'), await isLoaded('loaded.genres')], ['true', 'true']);
    assert.equal(session.bodiesOf('invalidated').length, refreshes + 2);
    assert.equal((await this.rows('lazy')).name, '"Poet 1"');
  }

  async expectEnhancedEntity() {
    const { session } = this;
    assert.equal(await session.valueOf('enhanced.getClass() == Branch.class'), 'true');
    await this.expectValues({ enhanced: 'Branch (not loaded) {code=7}', 'enhanced.code': '7' });
    assert.match(await session.errorOf('enhanced.town'), /not loaded/);
    assert.equal(await session.valueOf(inLambda('enhanced', 'x.code')), '7');
    assert.match(await session.valueOf(inLambda('enhanced', 'x.town')), /not loaded/);
    assert.match(await this.click('enhanced', '[load]'), /^Branch@\d+ \{code=7, town="Hull"\}$/);
    assert.deepEqual(Object.keys(await this.rows('enhanced')), ['code', 'town', '[raw]']);
  }

  async expectDataBreakpoint() {
    const { session } = this;
    const { variablesReference } = await session.variable('loaded');
    const byRow = await session.request('dataBreakpointInfo', { variablesReference, name: 'prizes' });
    const byName = await session.request('dataBreakpointInfo', { frameId: session.frame.id, name: 'loaded.prizes' });
    assert.equal(byName.dataId, byRow.dataId);
    await session.request('setDataBreakpoints', { breakpoints: [{ dataId: byRow.dataId }] });
    await session.continue();
    assert.equal((await this.expectStop('Desk', 'prize')).description, 'prizes changes from 4 to 5');
    await session.request('setDataBreakpoints', { breakpoints: [] });
  }

  async expectBeans() {
    const { session } = this;
    assert.match(await this.click('detached', '[load]'), /Hibernate session is closed/);
    assert.match(await this.click('kept', 'books', '[load]'), /Hibernate session is closed/);
    assert.match(await session.valueOf('desk'), /^Desk@\d+ \{.*visits=3\}$/);
    assert.match(await session.valueOf('books'), /^SimpleJpaRepository@/);
    assert.match(await session.valueOf('circular'), /^\$Proxy\d+@/);
    assert.doesNotMatch(Object.keys(await this.rows('this')).join(), /CGLIB/);
    assert.deepEqual(Object.keys(await this.rows('list')), ['[0]', '[1]', '[raw]']);
    await session.evaluate('nested.count++');
    await this.expectValues({
      'desk.visits': '3',
      'byInterface.count': '6',
      late: 'Tally (not looked up yet)',
      perThread: 'Tally (looked up on each call)',
    });
    await this.expectValues(
      { [inLambda('desk', 'x.visits')]: '3', [inLambda('byInterface', 'x.count')]: '6' },
      'watch',
    );
    assert.match(await this.click('this', 'perThread', '[target]'), /\{count=6\}/);
    assert.match(await this.click('this', 'late', '[load]'), /\{count=5\}/);
    await this.expectValues({ 'late.count': '5' });
  }

  async expectRawThis() {
    await this.expectValues({ visits: '0', 'this.visits': '0', 'visits++': '0', 'this.visits + 0': '1' }, 'watch');
    assert.equal((await this.rows('this')).visits, '1');
  }

  async expectSteps() {
    await this.stepIn('Desk', 'byId');
    for (const marker of ['derived', 'all', 'callsDefault']) await this.stepIn('Desk', marker);
    await this.stepIn('Books', 'default');
    await this.runTo('Desk', 'callsFragment');
    await this.stepIn('ShelvingImpl', 'fragment');
    await this.runTo('Desk', 'callsWritten');
    await this.stepIn('Loan', 'written');
    await this.runTo('Desk', 'callsImplicit');
    await this.stepIn('Author', 'implicit');
  }

  async expectSpies() {
    await this.expectValues({ 'inline.count': '6', 'subclass.count': '7', 'delegating.count': '100' });
    await this.expectValues({ [inLambda('subclass', 'x.count + delegating.count')]: '107' }, 'watch');
    assert.match(await this.session.valueOf('subclass'), /^Tally\$MockitoMock\$\w+@\d+ \{count=7\}$/);
    const [rows, raw] = [await this.rows('subclass'), await this.rows('subclass', '[raw]')];
    assert.deepEqual([rows.count, 'mockitoInterceptor' in rows, 'mockitoInterceptor' in raw], ['7', false, true]);

    // Mockito has put code before the method's first line, in which there is no `this`.
    await this.stepIn('Main', 'callsSpy');
    await this.stepIn('Tally', 'counts');
    await this.expectValues({ count: '6' });
    await this.runTo('Tally', 'counts');
    await this.expectValues({ count: '7' });
  }
}

describe('proxies', function () {
  this.timeout(240_000);

  it('of Hibernate, Spring and Mockito show what they stand for, and are stepped through', async () => {
    const app = await Lending.launch();
    await app.expectLoadedEntity();
    await app.expectLazyEntity();
    await app.expectEnhancedEntity();
    await app.expectDataBreakpoint();
    await app.runTo('Main', 'beans');
    await app.expectBeans();
    await app.runTo('Desk', 'final');
    await app.expectRawThis();
    await app.runTo('Main', 'callsBean');
    await app.expectSteps();
    await app.runTo('Main', 'spies');
    await app.expectSpies();
  });
});
