import assert from 'node:assert/strict';
import path from 'node:path';
import { commandsOf } from '../../src/commands/table';
import { CLI, folderWith, lineOf, ROOT } from '../support/files';
import { NEWEST } from '../support/jdks';
import { Process } from '../support/jvm';
import { backTo, recorded } from '../support/past';

const TILL = `import java.util.*;
public class Main {
  static class Till {
    int total;
    String owner;
    byte[] slip = { 'a', 'b' };
    char[] code = { 'x', 'é' };
    List<String> items = new ArrayList<>();
    @Override public String toString() { return "till"; }
    void add(String item, int price) {
      items.add(item); // @item
      total += price; // @add
    }
  }
  public static void main(String[] args) throws Exception {
    Till till = new Till();
    BitSet seen = new BitSet();
    Thread clerk = new Thread(() -> {
      till.owner = "Ada"; // @owner
    }, "clerk");
    clerk.start();
    clerk.join(); // @join
    till.add("tea", 3); // @tea
    till.add("jam", 4); // @jam
    till.slip[0] = 'z'; till.code[0] = 'z'; seen.set(1); // @spoil
    System.out.println(till.total); // @end
  }
}`;

describe('commands in the past', () => {
  it('move through the recording in the terminal, which says what time it is', async () => {
    const cwd = folderWith({ 'Main.java': TILL });
    const line = (marker) => lineOf(path.join(cwd, 'Main.java'), marker);
    const at = (method, marker, thread = 'main') => `"thread=${thread}", ${method}(), line=${line(marker)} `;
    const script = [
      ['back', 'No thread is stopped'],
      [`stop at Main:${line('end')}`],
      ['run', `Breakpoint hit: ${at('Main.main', 'end')}`],
      ['present', 'This is the present.'],
      ['back', `In the past: ${at('Main.main', 'spoil')}`, '(past) main[1] '],
      ['step back', `In the past: ${at('Main.main', 'jam')}`],
      ['print till.total', 'till.total = 3'],
      ['step', `In the past: ${at('Main$Till.add', 'item')}`],
      ['where', `[1] Main$Till.add (Main.java:${line('item')})\n  [2] Main.main (Main.java:${line('jam')})`],
      ['locals', 'item = "jam"\nprice = 4'],
      ['up', '(past) main[2] '],
      ['list', `${line('jam')} =>`],
      ['stepi', 'There is no step by instruction in the past'],
      ['reenter', 'A frame cannot be restarted in the past'],
      ['next', `In the past: ${at('Main$Till.add', 'add')}`],
      ['step up', `In the past: "thread=main", Main.main()`],
      [`stop at Main:${line('add')} if price == 3`],
      ['rcont', `In the past (a breakpoint): ${at('Main$Till.add', 'add')}`],
      ['lastwrite owner', `In the past (owner is about to get "Ada"): "thread=clerk"`, '(past) clerk[1] '],
      ['threads', `clerk `, `(Main.java:${line('owner')})`],
      ['where', `(Main.java:${line('owner')})`],
      ['thread main', '(past) main[1] '],
      ['print till.owner', 'till.owner = null'],
      ['cont', `In the past (a breakpoint): ${at('Main$Till.add', 'add')}`],
      ['cont', `Back in the present: ${at('Main.main', 'end')}`, '\nmain[1] '],
      ['lastwrite till.owner', '(past) clerk[1] '],
      ['present', `Back in the present: ${at('Main.main', 'end')}`, '\nmain[1] '],
      ['print till.total', 'till.total = 7'],
      ['cont', '7\n', 'The application exited'],
    ];
    const home = folderWith();
    const folders = { XDG_CACHE_HOME: path.join(ROOT, '.test-cache'), HOME: home, USERPROFILE: home };
    const env = { ...process.env, JAVA_HOME: NEWEST.home, ...folders };
    const terminal = new Process(process.execPath, [CLI, '--record', 'Main.java'], { cwd, env });
    terminal.child.stdin.end(script.map(([command]) => command).join('\n'));
    assert.equal(await terminal.exited, 0);
    const { output } = terminal;
    script
      .flatMap(([command, ...answers]) => [`${command}\n`, ...answers])
      .reduce((from, part) => {
        assert.ok(output.includes(part, from), `no "${part}" after offset ${from} in:\n${output}`);
        return output.indexOf(part, from) + part.length;
      }, 0);
  });

  it('show the past, say that they show the present, or are refused', async () => {
    const session = await recorded(NEWEST, TILL);
    await session.evaluate(':mark kept till', 'repl');
    await backTo(session, 'jam');
    const tried = new Set(['back', 'rcont', 'lastwrite', 'present']);
    const noted = (command) => (tried.add(command.split(' ')[0]), `:${command}`);
    const run = (command) => session.valueOf(noted(command), 'repl');
    const [PRESENT, DOUBT] = [/^This is the present\./, /Some or all of this is the present value/];
    const LATER = /once the program runs on/;

    for (const [command, answer] of Object.entries({
      'print till': /total=3/,
      'print till.items': /^ till.items = ArrayList size=1 \["tea"\]$/,
      'print seen': /\(present value\)$/,
      'dump till': /total=3/,
      'view till.slip': /^ab$/,
      'view till.code': /^xé$/,
      'json till.items': /^\[\s+"tea"\s+\]$/,
      'json seen': DOUBT,
      'print kept.total': /= 3$/,
      'unmark kept': /Removed/,
      locals: /till = .*total=3/,
      wherei: /^ {2}\[1\] Main.main \(Main.java:24\), pc = \d+$/,
      'where all': /main:\n {2}\[1\] Main.main \(Main.java:24\)\n[^]*In no recorded code at that time/,
      'threadgroup main': /now lists/,
      threads: /^In the past:\n\* +\d+ +main +at Main.main\(Main.java:24\)$/,
      suspend: /stand still/,
      'disablegc till': /is kept/,
      'enablegc till': /can be collected/,
      'watch Till.total': LATER,
      'unwatch Till.total': /^Removed/,
      'trace go threads': LATER,
      untrace: /./,
      exclude: /./,
      'class Till': /^Class: /,
      'methods Till': /add/,
      'fields Till': /total/,
      classpath: /classpath/,
      version: /jvm-debug/,
      help: /:lastwrite/,
      threadgroups: PRESENT,
      coroutines: PRESENT,
      deadlocks: PRESENT,
      'lock till': PRESENT,
      threadlocks: PRESENT,
      threaddump: PRESENT,
      'instances Till': PRESENT,
      'histogram Till': PRESENT,
      memory: PRESENT,
      'classes Till': PRESENT,
    }))
      assert.match(await run(command), answer, command);
    const [till] = await session.children(await session.evaluate(':instances Till', 'repl'));
    assert.match(till.value, /total=7/);
    const variable = { variablesReference: (await session.variable()).variablesReference, name: 'till' };
    const { text, cut } = await session.request('valueAsJson', { variable });
    assert.deepEqual([JSON.parse(text).total, JSON.parse(text).items, cut], [3, ['tea'], undefined]);
    assert.match((await session.request('viewValue', { expression: 'seen' })).cut, DOUBT);

    const changes = ['pop', 'redefine', 'resume', 'kill 1', 'interrupt 1', 'set till.total = 1', 'load Main', 'gc'];
    for (const command of [
      ...changes,
      'profile 1',
      'mark a till',
      'referrers till',
      'roots till',
      'instances Till total > 1',
      'print till.total++',
    ])
      assert.match(await session.errorOf(noted(command), 'repl'), /in the past.*Return to the present/, command);
    assert.deepEqual(
      commandsOf('console').filter(({ name }) => !tried.has(name)),
      [],
    );

    await run('back');
    await session.expectStop('tea');
    await run('present');
    await session.expectStop('end');
    await session.continue();
    assert.equal(await session.expectExit(), 0);
    assert.match(session.output(), /^7$/m);
  });
});
