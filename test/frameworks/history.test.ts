// Step Back in Kotlin and in applications. Steps in the past are compared with those of a program that is not recorded.
import assert from 'node:assert/strict';
import path from 'node:path';
import { edit, lineOf, ROOT } from '../support/files';
import { assertLocals, backTo, lastWrite, toPresent } from '../support/past';
import { assertSameSteps } from '../support/replays';
import { Session, valuesOf } from '../support/session';
import { Application } from './support/application';
import { kotlinProgram } from './support/languages';

const SHOP = { folder: 'kotlinHistory', name: 'Shop.kt', mainClass: 'shop.ShopKt' };
const ORDERS = { folder: 'coroutines', name: 'Orders.kt', mainClass: 'orders.OrdersKt' };

async function stoppedAt(marker, { folder, name, mainClass }, config = { record: true }) {
  const file = path.join(ROOT, 'test/fixtures', folder, name);
  const launch = { ...kotlinProgram(folder), mainClass, ...config };
  const session = await (await Session.open()).start('launch', launch, { file, breakAt: marker });
  await session.expectStop(marker);
  return session;
}

async function assertValues(session, expected) {
  for (const [expression, value] of Object.entries(expected))
    assert.equal(await session.valueOf(expression, 'hover'), value, expression);
}

async function assertWrites(session, expected) {
  for (const [expression, marker] of Object.entries(expected)) {
    await session.request('lastWrite', { expression, frameId: session.frame.id });
    await session.expectStop(marker);
    await toPresent(session);
  }
}

describe('Step Back in Kotlin', function () {
  this.timeout(300_000);

  it('stops where live steps do', async () => {
    const [past, live] = [await stoppedAt('over', SHOP), () => stoppedAt('tour', SHOP, {})];
    for (const steps of ['n'.repeat(37), 'i'.repeat(225), 'iio'.repeat(20)])
      await assertSameSteps(await live(), past, 'tour', steps);
  });

  it('has the variables of inline calls, of lambdas and of properties, and their last writes', async () => {
    const session = await stoppedAt('late', SHOP);
    await assertWrites(session, { count: 'bump', opened: 'opened', 'Cart.made': 'made', 'cart.total': 'setter' });
    await assertWrites(session, { 'cart.note': 'noted', 'tea.price': 'repriced' });
    await lastWrite(session, ['count'], 'bump');
    await assertLocals(session, { count: '1' });
    await toPresent(session);

    const condition = 'turn in 1..2 && taxes["tea"] == 1 && items[0].name == "ham"';
    await backTo(session, { marker: 'turn', condition }, { turn: '1', sum: '2', count: '11' });
    const [, inline, caller] = await session.stack();
    assert.deepEqual([inline.name, inline.line], ['timed [inlined]', lineOf(session.file, 'timing')]);
    assert.equal(caller.name, 'ShopKt.state()');
    assert.equal(
      (await session.locals(inline)).map(({ name, value }) => `${name}=${value}`).join(),
      'label="t",length=1',
    );

    await backTo(session, 'repriced');
    await assertLocals(session, {
      stock: 'LinkedHashMap size=2 {"a"=2, "b"=3}',
      seen: 'LinkedHashSet size=1 ["s"]',
      names: 'ArrayList size=2 ["x", "y"]',
    });
    await backTo(session, 'early');
    await assertLocals(session, { items: 'ArrayList size=1 [Item(name="tea", price=3, sku=Sku(id="tea"))]' });
    await assertValues(session, {
      'items.size + stock.size + cart.items.size': '2',
      'items[0].name + items.last().price': '"tea3"',
      'stock["a"]': '1',
      '"b" in stock || "s" in seen || cart.items.isNotEmpty()': 'false',
      'items.getOrNull(1)': 'null',
      'cart.note': '"new"',
      'tea == other && tea.sku == other.sku': 'true',
      'tea.sku.id': '"tea"',
      '"$count of ${tea.name}"': '"1 of tea"',
      'Cart.made + opened': '4',
    });
    for (const text of ['cart.add(tea)', 'cart.isEmpty', 'count++', 'tea.price = 1', '"$tea"', 'items.map { it.name }'])
      assert.match(await session.errorOf(text, 'repl'), /in the past/, text);
    await backTo(session, 'building', { this: 'StringBuilder "one"' });
  });

  it('follows a coroutine as live steps do', async () => {
    const args = ['kinds', 'flows', 'inlined'];
    const past = await stoppedAt('over', ORDERS, { record: true, args });
    for (const [part, marker, steps] of [
      ['inlined', 'once', 'n'.repeat(12)],
      ['flows', 'map', 'i'.repeat(30)],
      ['kinds', 'one', 'i'.repeat(22)],
    ])
      await assertSameSteps(await stoppedAt(marker, ORDERS, { args: [part] }), past, marker, steps);
  });

  it('goes back over a suspension, to the thread that had the call then', async () => {
    // The others would go on filling the recording.
    const session = await stoppedAt('total', ORDERS, { record: true, args: ['crowd'], settings: { suspend: 'all' } });
    await session.step('stepBack', 'crowd');
    await session.step('stepIn', 'note', { id: '1' });
    for (const marker of ['dropped', 'first', 'second']) await session.step('next', marker, { id: '1' });
    await session.step('stepIn', 'inner', { id: '1' });
    assert.equal((await session.threadNamed('elsewhere')).id, session.threadId);
    await session.step('stepIn', 'base', { id: '2' });
    for (const marker of ['suspends', 'after']) await session.step('next', marker, { id: '2' });
    const stack = await session.stack();
    const waiting = stack.slice(stack.findIndex(({ name }) => name === 'Suspended callers'));
    const caller = waiting.find(({ line }) => line === lineOf(session.file, 'second'));
    assert.equal(valuesOf(await session.locals(caller)).first, '11');
    for (const marker of ['suspends', 'base']) await session.step('stepBack', marker, { id: '2' });
    await session.step('stepOut', 'inner', { 'OrdersKt.price() returned': '22' });
    for (const marker of ['inner', 'second']) await session.step('stepBack', marker, { id: '1' });
    await session.step('next', 'sum', { second: '23' });
    await lastWrite(session, ['note'], 'note');
    await assertLocals(session, { id: '1' });
  });
});

describe('Step Back in an application', function () {
  this.timeout(240_000);

  async function expectWayBack(app, item, price) {
    const { session, catalog } = app;
    const answer = app.get(item);
    await session.expectStop('check', { price });
    await session.step('stepBack', 'handler');
    await session.request('stepIn', { threadId: session.threadId });
    await session.expectStop('bean', { item: `"${item}"` }, catalog);
    await session.step('stepOut', 'handler', { 'Catalog.priceOf() returned': price });
    await toPresent(session);
    await session.continue();
    assert.equal(await answer, `${item} costs ${price} EUR`);
  }

  it("goes into a call through Spring's proxy that has returned, also after a devtools restart", async () => {
    const app = await Application.from('spring-boot');
    const session = await app.launch({ record: true, breakAt: 'check' });
    await session.untilOutput(/Started Application in/);
    await expectWayBack(app, 'tea', '6');
    edit(app.catalog, '* 2', '* 3');
    edit(app.catalog, '"each";', '"each"; static void added() {}');
    await session.request('redefineClasses');
    await session.untilOutput(/(Started Application in[^]*){2}/);
    await expectWayBack(app, 'milk', '12');
  });

  it("does so in Quarkus's dev mode", async () => {
    const app = await Application.from('quarkus');
    await (await app.launch({ record: true, breakAt: 'check' })).untilOutput(/Listening on/);
    await expectWayBack(app, 'tea', '6');
    await app.expectCleanStop();
  });
});
