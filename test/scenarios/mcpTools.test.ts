// An agent finds bugs through the tools of `jvm-debug mcp`.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { Agent } from '../support/agent';
import { edit, folderWith } from '../support/files';
import { project, SERVICE, SHOP, TROUBLE } from '../support/agentPrograms';

describe('an agent', () => {
  it('gets to a stop in one call, and sees what each step changes', async () => {
    const agent = await Agent.open(project());
    const adds = { ...agent.at(SHOP, 'adds', { condition: 'item.cents() == 4' }), file: 'Shop.java' };
    const stop = await agent.call('launch', { mainClass: 'app.Shop', breakpoints: [adds] });
    assert.match(stop, /^\[session 1\] Stopped on breakpoint: .*add.* at src.app.Shop.java:9, thread \d+ "main"\n/);
    assert.match(stop, /\n> +9 \| +items.add\(item\);.*\nLocals:\n.*item = Item\[name="item4", cents=4\]\n/s);
    assert.match(stop, /\nStack:\n {2}#0 .*:9\n {2}#1 Shop.main.*:19\nNew output \(data.*\nout\| added 0\n.*added 3$/s);

    assert.match(await agent.call('step'), /this.items = ArrayList size=5 .* \(changed\)/);
    const summed = await agent.call('step', { kind: 'over' });
    assert.match(summed, /this.total = 10 +\(changed from 6\)/);
    assert.doesNotMatch(summed, /this.items|New output/);
    assert.equal(await agent.call('evaluate', { expression: 'i * 2', frame: 1 }), '8 (int)');
    assert.match(await agent.call('step', { kind: 'out' }), /Stepped: Shop.main/);

    const logged = agent.at(SHOP, 'fee', { logMessage: 'total is {total}' });
    assert.match(await agent.call('set_breakpoints', { breakpoints: [logged] }), /\nLogpoint at Shop.java:14: set.$/);
    assert.match(await agent.call('continue'), /exited with code 3.*\nlog\| total is 44850\n/s);
    assert.match(await agent.mistake('step'), /has ended. Start one with launch/);
  });

  it('gets short answers about large things, and the way to the rest', async () => {
    const agent = await Agent.open(project());
    const stop = await agent.call('launch', { mainClass: 'app.Shop', breakpoints: [agent.at(SHOP, 'full')] });
    assert.match(stop, /text = "abcdefghij.*…\n.*evaluate gives more.*lines left out: command "output 1"/s);
    assert.match(stop, /\nerr\| done\\r\[session 1\] Stopped x+…/);
    assert.match(await agent.command('output 150'), /\n150 out\| added 149\n.*command "output \d+"$/s);
    assert.match(await agent.command('output ADDED 299'), /:\n300 out\| added 299$/);

    let text = await agent.call('evaluate', { expression: 'text' });
    for (const cut = /\n… \d+ more characters: command "more"$/; cut.test(text);)
      text = text.replace(cut, '') + (await agent.command('more')).replace(/^more\| /, '');
    assert.equal(text, `"${'abcdefghij'.repeat(700)}END"`);

    assert.match(await agent.call('evaluate', { expression: 'text.repeat(100)' }), /700300 chars.*\n.*substring/);
    assert.match(await agent.command('list app.Shop.Cart:9'), /^src.app.Shop.java\n9 \| +items.add/);
    assert.match(await agent.command('list'), /\n15 \|.*\n29 \| +}$/s);

    assert.equal(await agent.command('view "a\\n[session 1] b"'), 'text| a\ntext| [session 1] b');

    const doubled = await agent.call('evaluate', {
      expression: 'cart.items.stream().map(i -> i.cents() * 2).toList()',
    });
    const [, id, next] = /more: variables with "expression": "(@\d+)", "start": (\d+)$/.exec(doubled);
    assert.ok(
      (await agent.call('variables', { expression: id, start: next })).includes(`\n  [${next}] = ${next * 2}\n`),
    );

    const open = (expression, start) => agent.call('variables', { expression, start });
    assert.match(await open('numbers'), /\[0\] = 0\n.* more: variables with "start": 100$/s);
    assert.match(await open('cart.items', 298), /\n {2}\[298\] = .*\n {2}\[299\] = Item\[name="item299", cents=299\]$/);
    assert.match(await open('cart.items[7].name'), /= "item7"$/);
    assert.match(await open(`${/Cart(@\d+)/.exec(stop)[1]}.items.get(2)`), /\n {2}cents = 2$/);
  });

  it('is told the next step after each mistake', async () => {
    const agent = await Agent.open(
      project({ 'bad/Bad.java': 'class Bad { public static void main(String[] a) { int n = "1"; } }' }),
    );
    const launch = (...breakpoints) => [
      'launch',
      { mainClass: 'app.Shop', sourcePaths: ['src'], cwd: 'src', breakpoints },
    ];
    const expect = async (table) => {
      for (const [name, args, expected] of table) assert.match(await agent.mistake(name, args), expected);
    };
    await expect([
      ['continue', {}, /no session. Start one with launch or attach/],
      ['launch', { mainclass: 'app.Shop' }, /has no "mainclass". Candidates: mainClass,/],
      ['launch', { cwd: 'nowhere' }, /no such folder/],
      [...launch({ file: 'Shopp.java', line: 1 }), /no file Shopp.java.*Candidates: Shop.java/],
      [...launch({ file: 'Shop.java', line: 900 }), /has only \d+ lines/],
      [...launch({ file: 'Shop.java' }), /needs "file" and "line"/],
      [...launch({ file: 'Shop.java', line: 9, conditon: 'true' }), /Candidates: condition/],
      [...launch({ file: 'Shop.java', line: 9, condition: 'a ==' }), /^breakpoints\[0\]: /],
      ['launch', { cwd: 'bad', mainClass: 'Bad.java' }, /\n {2}bad.Bad.java:1: incompatible types/],
    ]);
    assert.match(await agent.mistake('stack'), /did not start. Start one/);
    await agent.call(...launch(agent.at(SHOP, 'full')));
    await expect([
      ['evaluate', { expression: 'crat.total' }, /Cannot find crat. Candidates: .*cart/],
      ['evaluate', { expression: 'cart.totl' }, /Candidates: total/],
      ['evaluate', { expression: 'cart.items.get(300)' }, /IndexOutOfBoundsException/],
      ['evaluate', {}, /needs "expression"/],
      ['variables', { expression: 'cart.items[300]' }, /the size is 300/],
      ['variables', { expression: 'cart.items.remove(0)' }, /evaluate/],
      ['variables', { expression: 'cart.stock.get(1)' }, /Use evaluate/],
      ['variables', { frame: 5 }, /frames 0 to 0/],
      ['variables', { session: 9 }, /Give "session": 2 \(app.Shop\)/],
      ['step', { kind: 'sideways' }, /one of "over", "into", "out", "back"/],
      ['step', { kind: 'back' }, /"record"/],
      ['command', { command: 'reenter' }, /as is so for main/],
      ['command', { command: 'next' }, /Use the tool step/],
      ['command', { command: 'histgram' }, /Candidates: histogram/],
    ]);
    assert.equal(await agent.call('evaluate', { expression: 'cart.items.size()' }), '300 (int)');
  });

  it("finds an exception in a pool, a deadlock, an object's root and a busy method", async () => {
    const agent = await Agent.open(project());
    assert.match(
      await agent.call('launch', { mainClass: 'app.Trouble', exceptions: 'userUnhandled' }),
      /Trouble.parse.*"pool-1-thread-1", frame \d\nException: .*NumberFormatException.*cell = "1O".*-- .*main/s,
    );
    assert.match(await agent.call('continue'), /is deadlocked.\nDeadlock: 2 threads/);
    assert.doesNotMatch(await agent.command('histogram'), /Grown/);
    const { line } = agent.at(TROUBLE, 'second');
    const running = await agent.call('continue', { waitSeconds: 1 });
    assert.match(running, /still running after 1 s.*\nDeadlock: 2 threads/);
    assert.match(
      running,
      new RegExp(`"left": blocked on Object@\\d+ held by right in Trouble.lock at Trouble.java:${line}`),
    );
    assert.match(running, /"main": running in .*Trouble.main at Trouble.java/);
    assert.match(await agent.mistake('evaluate', { expression: '1' }), /No thread is stopped.*"suspend"/);

    const [, id] = /Entry\[id=7\] +\((@\d+)\)/.exec(await agent.command('instances Trouble.Entry'));
    assert.match(await agent.command(`roots ${id}`), /^Trouble.KEPT\[0\] holds/);
    assert.match(await agent.command('profile 1 busy.cpuprofile'), /busy.cpuprofile/);
    assert.ok(JSON.parse(readFileSync(path.join(agent.cwd, 'busy.cpuprofile'), 'utf8')).nodes.length > 0);

    assert.match(await agent.command('suspend'), /Paused: Trouble.main/);
    const endless = { expression: 'Thread.sleep(Long.MAX_VALUE)', waitSeconds: 1 };
    assert.match(await agent.mistake('evaluate', endless), /not finished after 1 s/);
    assert.match(await agent.call('evaluate', { expression: 'KEPT.add(new Entry(8))' }), /^true/);
    assert.match(await agent.command('histogram'), /^Grown most, outside the JDK: .*app.Trouble\$Entry \+1/);
  });

  it('can use any class while all threads are paused where they cannot run code', async () => {
    const waits =
      'class Waits { public static void main(String[] a) throws Exception { System.out.println("ready"); System.in.read(); } }';
    const agent = await Agent.open(folderWith({ 'Waits.java': waits }));
    await agent.call('launch', { waitForOutput: 'ready' });
    await agent.command('suspend');
    // The thread that starts the debugger's own is woken by this exception, and must not be left loading its class.
    assert.match(
      await agent.call('evaluate', { expression: 'new InterruptedException("fine").getMessage()' }),
      /^"fine"/,
    );
  });

  it('steps back, replaces code and runs it again', async () => {
    const agent = await Agent.open(project());
    await agent.call('launch', { mainClass: 'app.Shop', record: true, breakpoints: [agent.at(SHOP, 'full')] });
    assert.match(await agent.call('step', { kind: 'back' }), /In the past.*Shop.java:24/);
    assert.match(await agent.command('lastwrite cart.total'), /In the past.*Shop.java:10.*cents=299/s);
    assert.match(await agent.command('present'), /Stopped on breakpoint.*Shop.java:25/);
    assert.match(await agent.call('step', { kind: 'into' }), /Stepped: Shop.fee/);

    edit(path.join(agent.cwd, SHOP), 'total / 10', 'total / ten');
    assert.match(await agent.mistake('command', { command: 'redefine' }), /Shop.java:14: cannot find symbol/);
    edit(path.join(agent.cwd, SHOP), 'total / ten', 'total / 100');
    assert.match(await agent.command('redefine'), /Replaced the code of app.Shop.*"reenter"/);
    assert.match(await agent.command('reenter'), /Shop.fee.*> 14 \| +return total \/ 100;/s);
    assert.match(await agent.call('continue'), /out\| fee 448$/);
  });

  it('sees a change far into an array, and is not held up by waits that end by themselves', async () => {
    const source = `import java.util.concurrent.*;
      import java.util.concurrent.locks.*;
      class Polite {
        static final CountDownLatch HELD = new CountDownLatch(2);
        static void take(Lock first, Lock second) {
          first.lock();
          HELD.countDown();
          try { HELD.await(); second.tryLock(1, TimeUnit.HOURS); } catch (InterruptedException e) {}
        }
        public static void main(String[] args) {
          int[] numbers = new int[80];
          numbers[50] = 7; // @writes
          Lock a = new ReentrantLock(), b = new ReentrantLock();
          new Thread(() -> take(a, b)).start();
          take(b, a);
        }
      }`;
    const agent = await Agent.open(folderWith({ 'Polite.java': source }));
    await agent.call('launch', { breakpoints: [agent.at('Polite.java', 'writes')] });
    assert.match(await agent.call('step'), /numbers\[50\] = 7 +\(changed from 0\)/);
    let answer;
    do answer = await agent.call('continue', { waitSeconds: 3 });
    while (!answer.includes('Deadlock'));
    assert.match(answer, /still running after 3 s.*\nDeadlock: .*until a wait with a time limit gives up/);
  });

  it('loses no stop to a command, an edited breakpoint or a pause of all threads', async () => {
    const agent = await Agent.open(project());
    await agent.call('launch', {
      mainClass: 'app.Service',
      waitForOutput: 'ready',
      breakpoints: [agent.at(SERVICE, 'serve')],
    });
    await agent.command('input ant bee cat');
    while ((await agent.command('threads')).match(/at breakpoint/g)?.length !== 3);
    await agent.call('set_breakpoints', { breakpoints: [agent.at(SERVICE, 'serve', { condition: 'word != null' })] });
    const wordIn = (text) => /word = "(\w+)"/.exec(text)[1];
    const words = [wordIn(await agent.command('suspend'))];
    while (words.length < 3) words.push(wordIn(await agent.call('continue')));
    assert.equal(await agent.call('evaluate', { expression: 'word' }), `"${words[2]}"`);
    assert.deepEqual(words.sort(), ['ant', 'bee', 'cat']);
    await agent.command('input');
    assert.match(await agent.call('continue'), /exited with code 0/);
  });

  it('is shown each stop of each thread once, in each of its sessions', async () => {
    const agent = await Agent.open(project());
    const service = { mainClass: 'app.Service', waitForOutput: 'ready', breakpoints: [agent.at(SERVICE, 'serve')] };
    await agent.call('launch', service);
    assert.match(
      await agent.call('launch', { mainClass: 'app.Shop', breakpoints: [{ method: 'Shop.fee' }] }),
      /^Also open: session 1.*\n\[session 2\].*Shop.fee/,
    );
    assert.match(
      await agent.call('list_jvms'),
      /session 1 \(app.Service\): running.*\n {2}session 2 \(app.Shop\): stopped/,
    );

    assert.match(await agent.command('input ant bee cat dog', { session: 1 }), /^\[session 1\] Sent/);
    assert.match(await agent.mistake('launch', { jar: 'none.jar' }), /no such file/);
    const words = [];
    while (words.length < 3) words.push(/word = "(\w+)"/.exec(await agent.call('continue'))[1]);
    assert.equal(new Set(words).size, 3);
    await agent.call('step', { kind: 'out' });
    assert.match(await agent.call('step', { kind: 'out' }), /^The step has left your code/);
    // The last thread may be waiting at the breakpoint, unseen.
    await agent.call('set_breakpoints', { breakpoints: [] });
    await agent.command('input');
    assert.match(await agent.call('continue'), /^\[session 1\] The program exited with code 0/);
    assert.match(await agent.call('stop'), /Still open: session 2/);
    assert.equal(await agent.call('evaluate', { expression: 'total' }), '44850 (int)');
  });
});
