import assert from 'node:assert/strict';
import { edit, folderWith, lineOf } from '../support/files';
import { NEWEST, onEachJdk } from '../support/jdks';
import { assertLocals, backTo, lastWrite, recorded, toPresent } from '../support/past';
import { launchFile, valuesOf } from '../support/session';

const SHOP = `import java.util.*;
public class Main {
  static int created;
  static class Cart {
    int total;
    String note = "new"; // @noted
    Cart() { created++; } // @created
    int add(int price) {
      int taxed = price * 2; // @tax
      total += taxed; // @add
      return total; // @sum
    }
    int getTotal() { return total; }
  }
  public static void main(String[] args) {
    Cart cart = new Cart(); // @first
    long[] totals = new long[3];
    for (int i = 0; i < 3; i++) { // @loop
      totals[i] = cart.add(i + 1); // @call
    }
    double mean = totals[2] / 3.0; // @mean
    cart.note = "paid"; // @pay
    System.out.println(cart.total + " " + mean); // @end
  }
}`;

const THROWS = `public class Main {
  static int parse(String text) {
    int length = text.length(); // @length
    try {
      return Integer.parseInt(text); // @parse
    } finally {
      length = 0;
    }
  }
  static int half(int number) {
    return number / 2; // @half
  }
  public static void main(String[] args) {
    int sum = 0;
    for (String text : new String[] { "4", "x" }) {
      try {
        sum += parse(text);
      } catch (NumberFormatException e) {
        sum = -sum; // @caught
      }
    }
    int[] sizes = new int[1]; // @sizes
    System.out.println(sizes[half(sum)]); // @fails
  }
}`;

const THREADS = `import java.util.concurrent.*;
public class Main {
  static class Account { int balance = 10; }
  static volatile long spins;
  static void spin() { spins++; }
  public static void main(String[] args) throws Exception {
    Account account = new Account();
    Thread worker = new Thread(() -> {
      int fee = 3;
      account.balance -= fee; // @charge
    }, "worker");
    worker.start(); // @start
    worker.join();
    Thread busy = new Thread(() -> { while (true) spin(); }, "busy");
    busy.setDaemon(true);
    busy.start(); // @background
    int seen = account.balance; // @seen
    System.out.println(seen); // @end
  }
}`;

const CALLBACKS = `import java.util.*;
import java.util.concurrent.*;
public class Main {
  static int fail() { throw new IllegalStateException("no"); }
  static int factorial(int n) {
    if (n == 0) return 1; // @bottom
    return n * factorial(n - 1);
  }
  public static void main(String[] args) {
    new FutureTask<>(Main::fail).run();
    int[] sum = { 0 };
    Arrays.asList(2, 3).forEach(each -> { // @each
      sum[0] += factorial(each); // @inside
    });
    System.out.println(sum[0]); // @end
  }
}`;

const HOT = `public class Main {
  static class Meter {
    int count;
    int read() {
      return count; // @read
    }
    void run(int times) {
      for (int i = 0; i < times; i++) {
        int doubled = 2 * i; // @double
        count += doubled % 3; // @count
      }
    }
  }
  public static void main(String[] args) {
    Meter meter = new Meter(); // @first
    meter.run(3000);
    System.out.println(meter.count); // @middle
    meter.run(100_000);
    System.out.println(meter.count); // @end
  }
}`;

async function names(session) {
  return (await session.stack()).map(({ name }) => name);
}

onEachJdk('Step Back', (jdk) => {
  it('goes to the previous line over calls, and shows the values of that time', async () => {
    const session = await recorded(jdk, SHOP);
    assert.deepEqual(await session.event('capabilities'), { capabilities: { supportsStepBack: true } });
    const stop = await session.step('stepBack', 'pay', { mean: '4.0' });
    assert.equal(stop.description, 'In the past');
    assert.deepEqual(await session.event('past'), { isPast: true });
    assert.equal((await session.threadNamed('main')).name, 'main [in the past]');
    await assertLocals(session, { cart: 'Main$Cart {total=12, note="new"}' });
    await session.step('stepBack', 'mean');
    await session.step('stepBack', 'loop', { i: '2' });
    await session.step('stepBack', 'call', { i: '2', totals: 'long[3] {2, 6, 0}' });
    assert.equal(await session.valueOf('cart.total + totals[1]', 'hover'), '12');
    assert.equal(await session.valueOf('cart.getTotal()'), '6');
    assert.equal(await session.valueOf('cart.note.toUpperCase()'), '"NEW"');

    await session.step('stepIn', 'tax', { price: '3' });
    assert.deepEqual(await names(session), ['Main$Cart.add(int)', 'Main.main(String[])']);
    assert.equal(valuesOf(await session.locals((await session.stack())[1])).i, '2');
    await session.step('next', 'add', { taxed: '6' });
    await session.step('stepOut', 'call', { 'Main$Cart.add() returned': '12' });
    await session.step('stepBack', 'call', { totals: 'long[3] {2, 6, 0}' });
    await session.step('stepIn', 'tax');
    await session.step('stepBack', 'call');
    for (const marker of ['loop', 'mean', 'pay']) await session.step('next', marker);
    assert.equal((await session.step('next', 'end')).reason, 'breakpoint');
    assert.deepEqual(await session.event('past'), { isPast: false });
    await session.continue();
    assert.equal(await session.expectExit(), 0);
    assert.equal(session.output('stdout'), '12 4.0\n');
  });

  it('goes back to a breakpoint that is set afterwards, with its condition, and to the start', async () => {
    const session = await recorded(jdk, SHOP);
    const stop = await backTo(session, { marker: 'add', condition: 'total == 2 && price > 1' }, { price: '2' });
    assert.equal(stop.reason, 'breakpoint');
    assert.equal(stop.hitBreakpointIds.length, 1);
    assert.match((await session.step('reverseContinue', 'first')).description, /start of the recording/);
    assert.equal(await session.valueOf('created'), '0');
    assert.match((await session.step('stepBack', 'first')).description, /start of the recording/);
    await session.step('continue', 'add', { price: '2' });
    assert.equal((await session.step('continue', 'end')).description, undefined);
  });

  it('refuses changes in the past, and makes none', async () => {
    const session = await recorded(jdk, SHOP);
    await session.step('stepBack', 'pay');
    const { threadId, frame } = session;
    const [{ variablesReference }] = await session.scopes();
    const refusals = await Promise.all([
      session.refusal('setVariable', { variablesReference, name: 'mean', value: '1' }),
      session.refusal('setExpression', { expression: 'cart.total', value: '1', frameId: frame.id }),
      session.refusal('restartFrame', { frameId: frame.id }),
      session.refusal('forceReturn', { threadId }),
      session.refusal('throwException', { threadId, expression: 'null' }),
      session.refusal('redefineClasses'),
      ...['cart.add(1)', 'cart.total++', 'new Cart()', 'totals[0] = 1'].map((text) => session.errorOf(text, 'repl')),
    ]);
    for (const refusal of refusals) assert.match(refusal, /in the past.*Return to the present/);
    await toPresent(session);
    await assertLocals(session, { cart: 'Main$Cart {total=12, note="paid"}', mean: '4.0' });
    assert.equal(await session.valueOf('cart.add(1)'), '14');
  });

  it('goes to the last write of a variable, a parameter, a field and an element', async () => {
    const session = await recorded(jdk, SHOP);
    assert.equal((await lastWrite(session, ['mean'], 'mean')).description, 'In the past: mean is about to get 4.0');
    await lastWrite(session, ['totals', '[1]'], 'call');
    await assertLocals(session, { i: '1' });
    await lastWrite(session, ['cart', 'total'], 'add');
    await assertLocals(session, { price: '2', this: 'Main$Cart {total=2, note="new"}' });
    await lastWrite(session, ['price'], 'call');
    await session.request('lastWrite', { expression: 'created', frameId: session.frame.id });
    await session.expectStop('created');
    assert.match(
      await session.refusal('lastWrite', { expression: 'total' }),
      /not been written since its object was made/,
    );
    assert.match(await session.refusal('lastWrite', { expression: '1 + 1' }), /no variable, field or element/);
  });

  it('steps from an uncaught exception into calls that have returned, and back to an earlier throw', async () => {
    const session = await recorded(jdk, THROWS, { breakAt: [] });
    assert.equal((await session.expectStop('fails')).reason, 'exception');
    await session.step('stepBack', 'fails');
    await session.step('stepIn', 'half', { number: '-4' });
    const stop = await session.step('reverseContinue', 'parse', { text: '"x"', length: '1' });
    assert.equal(stop.reason, 'exception');
    assert.match((await session.request('exceptionInfo', { threadId: session.threadId })).exceptionId, /NumberFormat/);
    await session.step('stepOut', 'caught', { sum: '4' });
    assert.equal((await session.step('continue', 'fails')).reason, 'exception');
    await session.continue();
    assert.equal(await session.expectExit(), 1);
    assert.match(
      session.output('stderr'),
      new RegExp(`Bounds.*\\n\\tat Main.main\\(Main.java:${lineOf(session.file, 'fails')}\\)\\n$`),
    );
  });

  it('follows a write to a thread that has ended', async () => {
    const session = await recorded(jdk, THREADS, { breakAt: 'background' });
    await session.expectStop('background');
    const main = session.threadId;
    await lastWrite(session, ['account', 'balance'], 'charge');
    assert.equal((await session.threadNamed('worker')).id, session.threadId);
    await assertLocals(session, { fee: '3', account: 'Main$Account {balance=10}' });
    const [waiting] = await session.stack({ threadId: main });
    assert.ok([0, 1].includes(waiting.line - lineOf(session.file, 'start')));
    await session.step('continue', 'background');
    assert.equal(session.threadId, main);
  });

  it('keeps the past of a stopped thread while another fills the recording, and lets that run on afterwards', async () => {
    const session = await recorded(jdk, THREADS, { settings: { recordingSize: 1 } });
    const main = session.threadId;
    const spins = async () => BigInt(await session.valueOf('spins'));
    for (const start = await spins(); (await spins()) < start + 200_000n;);
    await session.step('stepBack', 'seen');
    await session.step('stepBack', 'background');
    await toPresent(session);
    assert.equal(session.threadId, main);
    for (const start = await spins(); (await spins()) === start;);
  });

  it('has the frames of recursion and of callbacks, and none that an exception has ended', async () => {
    const session = await recorded(jdk, CALLBACKS);
    await backTo(session, { marker: 'bottom', condition: 'n == 0' });
    const recursion = Array(4).fill('Main.factorial(int)');
    const rest = ['Main.lambda$main$0(int[], Integer)', 'Library code, not recorded', 'Main.main(String[])'];
    assert.deepEqual(await names(session), [...recursion, ...rest]);
    const stack = await session.stack();
    assert.equal(valuesOf(await session.locals(stack[2])).n, '2');
    assert.equal(valuesOf(await session.locals(stack[6])).sum, 'int[1] {2}');
    await backTo(session, 'inside', { each: '3' });
    await session.step('stepBack', 'each', { sum: 'int[1] {0}' });
  });

  it('has what Set Value, a call and Restart Frame have done', async () => {
    const session = await recorded(jdk, SHOP, { breakAt: 'add' });
    await session.expectStop('add');
    await session.breakAt('end');
    await session.evaluate('taxed = 50');
    await session.evaluate('new Cart().add(7)');
    await session.step('next', 'sum');
    await session.step('stepBack', 'add', { taxed: '2' });
    await session.step('stepBack', 'tax');
    await toPresent(session);
    await session.request('restartFrame', { frameId: session.frame.id });
    await session.expectStop('tax');
    await session.step('continue', 'end');
    await backTo(session, { marker: 'sum', condition: 'price == 1' }, { taxed: '2' });
    assert.deepEqual(await names(session), ['Main$Cart.add(int)', 'Main.main(String[])']);
    assert.equal(await session.valueOf('total'), '52');
    await session.step('reverseContinue', 'sum', { taxed: '50' });
    assert.equal(await session.valueOf('created'), '2');
    await session.breakAt({ marker: 'sum', condition: 'price == 7' });
    await toPresent(session);
    await session.step('reverseContinue', 'first');
  });

  it('stays true when a condition that is set in the past gets a probe, and leaves out what the probe calls', async () => {
    const session = await recorded(jdk, HOT, { breakAt: 'middle' });
    await session.expectStop('middle');
    await backTo(session, 'count', { i: '2999' });
    await backTo(session, { marker: 'double', condition: 'i == 2990 || read() < 0' }, { i: '2990' });
    await session.step('next', 'count', { doubled: '5980' });
    await toPresent(session);
    await session.breakAt({ marker: 'double', condition: 'read() >= 0 && i == 99_999' });
    await session.step('continue', 'double', { i: '99999' });
    await session.breakAt('read');
    await session.step('reverseContinue', 'first');
  });

  it('keeps the past of code that has been replaced', async () => {
    const session = await recorded(jdk, SHOP, { breakAt: { marker: 'call', condition: 'i == 1' } });
    await session.expectStop('call');
    edit(session.file, 'price * 2', 'price * 10');
    await session.request('redefineClasses');
    await session.breakAt('end');
    await session.step('continue', 'end');
    await backTo(session, { marker: 'add', condition: 'price == 2' }, { taxed: '20' });
    await backTo(session, { marker: 'call', condition: 'i == 0' });
    await session.step('stepIn', 'tax');
    await session.step('next', 'add', { price: '1', taxed: '2' });
    assert.equal(session.frame.name, 'Main$Cart.add [replaced code]');
  });
});

describe('Step Back with no recording', () => {
  const stopped = async (options) => {
    const session = await launchFile(NEWEST, folderWith({ 'Main.java': SHOP }), 'Main.java', {
      breakAt: 'end',
      ...options,
    });
    await session.expectStop('end');
    return session;
  };

  it('says how to get one, and has loaded nothing', async () => {
    const session = await stopped();
    for (const command of ['stepBack', 'reverseContinue'])
      assert.match(await session.refusal(command, { threadId: session.threadId }), /not being recorded.*"record"/);
    assert.doesNotMatch(await session.valueOf(':classes java.jvmdebug.*', 'repl'), /history/);
  });

  it('says why there is none', async () => {
    const session = await stopped({ record: true, settings: { instrument: 'never' } });
    assert.match(session.output('important'), /not recorded.*jvmDebug.instrument/);
    assert.match(await session.refusal('stepBack', { threadId: session.threadId }), /jvmDebug.instrument/);
  });
});
