import assert from 'node:assert/strict';
import path from 'node:path';
import { lineOf, ROOT } from '../support/files';
import { Session } from '../support/session';
import { groovyProgram, kotlinProgram } from './support/languages';

async function names(session) {
  return (await session.locals()).map(({ name }) => name).filter((name) => !name.endsWith(' returned'));
}

describe('Kotlin', function () {
  this.timeout(300_000);
  const [till, money] = ['src/Till.kt', 'lib/Money.kt'].map((name) => path.join(ROOT, 'test/fixtures/kotlin', name));
  let config;
  before(() => {
    config = kotlinProgram('kotlin');
  });
  const start = async (file, breakAt) =>
    (await Session.open()).start('launch', { ...config, mainClass: till }, { file, breakAt });

  it('stops in a lambda and a top-level function, and steps past the inline functions of the library', async () => {
    const session = await start(till, ['lambda', 'main']);
    await session.expectStop('lambda');
    assert.deepEqual(
      (await session.locals()).map(({ value }) => value),
      ['1'],
    );
    await session.continue();
    await session.expectStop('main', { count: '2' });
    await session.step('stepIn', 'sum', { prices: 'Arrays$ArrayList size=2 [5, 7]' });
    await session.step('next', 'each');
    await session.step('stepIn', 'add', { price: '5', sum: '0' });
    assert.deepEqual(await names(session), ['prices', 'sum', 'price']);
    assert.equal(await session.valueOf('sum + price * prices.size()'), '10');
    await session.breakAt('result');
    await session.continue();
    await session.expectStop('result', { sum: '12' });
    await session.step('stepOut', 'main');
  });

  it('stops in each copy of an inline function, under its own names', async () => {
    const session = await start(money, 'tax');
    await session.expectStop('tax', { amount: '14', percent: '10' });
    assert.deepEqual(
      (await session.stack({ levels: 3 })).map(({ name, source, line }) => [name, source.path, line]),
      [
        ['taxed [inlined]', money, lineOf(money, 'tax')],
        ['Till.charge(int)', till, lineOf(till, 'call')],
        ['TillKt.main()', till, lineOf(till, 'print')],
      ],
    );
    await session.step('next', 'taxed', { tax: '1' });
    await session.breakAt({ marker: 'tax', condition: 'percent == 50' });
    await session.continue();
    await session.expectStop('tax', { amount: '2' });
    await session.continue();
    assert.equal(await session.expectExit(), 0);
  });

  it('binds in a copy that is already loaded, and steps into, out of and over an inline call', async () => {
    const session = await start(till, 'call');
    await session.expectStop('call');
    assert.equal((await session.breakIn(money, 'taxed'))[0].verified, true);
    await session.breakIn(money);
    await session.request('stepIn', { threadId: session.threadId });
    await session.expectStop('tax', {}, money);
    await session.step('stepOut', 'call');
    await session.request('restartFrame', { frameId: session.frame.id });
    await session.expectStop('call');
    await session.step('next', 'due', { due: '15' });
    assert.deepEqual(await names(session), ['this', 'cents', 'due']);
  });
});

describe('Groovy', function () {
  this.timeout(300_000);

  it('stops in a script, a method and a closure, and steps through the runtime', async () => {
    const config = groovyProgram('groovy', 'basket.groovy');
    const file = path.join(config.cwd, 'basket.groovy');
    const session = await (
      await Session.open()
    ).start('launch', { ...config, mainClass: 'shop.basket' }, { file, breakAt: ['call', 'add'] });
    await session.expectStop('call');
    await session.step('stepIn', 'sum');
    await session.continue();
    await session.expectStop('add', { price: '5' });
    const own = (await session.stack()).filter(({ source }) => source?.path === file).map(({ line }) => line);
    assert.deepEqual(own, [lineOf(file, 'add'), lineOf(file, 'add') - 1, lineOf(file, 'call')]);
    await session.breakAt('result');
    await session.continue();
    await session.expectStop('result', { sum: '12' });
    assert.equal(await session.valueOf('prices.size()'), '2');
    await session.step('stepOut', 'call');
    await session.step('next', 'print', { total: '12' });
  });
});
