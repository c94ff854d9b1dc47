// A test stops where it fails, though its framework catches the exception.
import assert from 'node:assert/strict';
import path from 'node:path';
import { Agent } from '../support/agent';
import { folderWith } from '../support/files';
import { toPresent } from '../support/past';
import { dependency, launchIn, rootPom } from './support/builds';

const LIBRARIES = ['org.junit.jupiter:junit-jupiter:5.14.4', 'junit:junit:4.13.2', 'org.testng:testng:7.11.0'];
const FILES = {
  'src/main/java/shop/Cart.java': `package shop;
    class Cart {
      static int total(int price, int count) {
        int sum = price + count; // @sum
        return sum / count; // @divides
      }
    }`,
  'src/test/java/shop/FiveTest.java': `package shop;
    import org.junit.jupiter.api.*;
    import static org.junit.jupiter.api.Assertions.*;
    @TestMethodOrder(MethodOrderer.MethodName.class) class FiveTest {
      int open = 1;
      @AfterEach void close() { open = 0; }
      @Test void a() { assertThrows(ArithmeticException.class, () -> Cart.total(1, 0)); }
      @Test void b() { Assumptions.assumeTrue(false); }
      @Test void c() {
        int total = Cart.total(4, 2); // @total
        assertEquals(8, total); // @asserts
      }
    }`,
  'src/test/java/shop/FourTest.java': `package shop;
    import org.junit.*;
    @FixMethodOrder(org.junit.runners.MethodSorters.NAME_ASCENDING) public class FourTest {
      @Test(expected = ArithmeticException.class) public void a() { Cart.total(1, 0); }
      @Test public void b() { Assume.assumeTrue(false); }
      @Test public void c() { Cart.total(4, 0); }
      @Test(expected = ArithmeticException.class) public void d() {
        Cart.total(1, 1);
      } // @calm
    }`,
  'src/test/java/shop/NgTest.java': `package shop;
    import org.testng.annotations.*;
    public class NgTest {
      @Test(expectedExceptions = ArithmeticException.class) public void a() { Cart.total(1, 0); }
      @Test public void b() { throw new org.testng.SkipException("later"); }
      @Test(timeOut = 600_000) public void c() { Cart.total(5, 0); }
    }`,
};

describe('a test that fails', function () {
  this.timeout(180_000);
  const libraries = LIBRARIES.map((each) => dependency(each, 'test')).join('');
  const project = () =>
    folderWith({ 'pom.xml': rootPom('shop', `<dependencies>${libraries}</dependencies>`), ...FILES });

  it('stops at what fails it, in a recording and live, and never at what its framework expects', async () => {
    const cwd = project();
    const [cart, five, four] = Object.keys(FILES).map((name) => path.join(cwd, name));
    const runOn = async (session) => {
      assert.equal((await toPresent(session)).description, 'A test has failed');
      await session.continue();
    };

    for (const goal of [undefined, 'test']) {
      const session = await launchIn(cwd, { test: 'shop.FiveTest', goal, record: true, file: five, filters: {} });
      const { description, text } = await session.expectStop('asserts', { total: '3' });
      assert.equal(description, 'In the past: a test fails');
      assert.match(text, /AssertionFailedError: expected: <8> but was: <3>/);
      const { details } = await session.request('exceptionInfo', { threadId: session.threadId });
      assert.match(details.stackTrace, /<3>\n\tat shop.FiveTest.c\(FiveTest.java:11\)\n\tat \(Callers not recorded\)$/);
      assert.equal(await session.valueOf('open'), '1');
      await session.step('stepBack', 'total');
      await session.request('stepIn', { threadId: session.threadId });
      await session.expectStop('sum', { price: '4' }, cart);
      await runOn(session);
      assert.equal(await session.expectExit(), 1);
    }

    const old = await launchIn(cwd, { test: 'shop.FourTest', record: true, file: cart });
    await old.expectStop('divides', { price: '4' });
    await runOn(old);
    // Nothing of the test's has thrown.
    assert.match((await old.nextStop()).text, /Expected exception/);
    await old.request('stepBack', { threadId: old.threadId });
    await old.expectStop('calm', {}, four);
    await runOn(old);
    assert.equal(await old.expectExit(), 1);

    const ng = await launchIn(cwd, { test: 'shop.NgTest', record: true, file: cart });
    await ng.expectStop('divides', { price: '5' });
    await runOn(ng);
    assert.equal(await ng.expectExit(), 1);

    await stopsLive(cwd, cart);
  });

  /** In the same project, whose model is known by now. */
  async function stopsLive(cwd, cart) {
    const agent = await Agent.open(cwd);
    assert.match(
      await agent.call('launch', { test: 'shop.FiveTest' }),
      /A test has failed: FiveTest.c\(\) at .*FiveTest.java:11.*\n {2}Expected: 8\n {2}Actual: +3\n.*total = 3/s,
    );
    assert.equal(await agent.call('evaluate', { expression: 'Cart.total(4, 1) + open' }), '6 (int)');
    assert.match(
      await agent.call('continue'),
      /code 1.\nTests: 1 passed, 1 failed, 1 skipped.\nFailed: shop.FiveTest#c/,
    );

    const session = await launchIn(cwd, { test: 'shop.FourTest', stopOnTestFailure: true, file: cart, filters: {} });
    assert.equal((await session.expectStop('divides', { price: '4' })).description, 'A test has failed');
    await session.continue();
    assert.match((await session.nextStop()).text, /Expected exception/);
    await session.continue();
    assert.equal(await session.expectExit(), 1);

    // Only the verdict tells which of its exceptions was expected.
    assert.match(
      await agent.call('launch', { test: 'shop.NgTest' }),
      /A test has failed: Cart.total.* at .*Cart.java:5/,
    );
    assert.match(await agent.call('continue'), /Tests: 1 passed, 1 failed, 1 skipped/);
  }
});
