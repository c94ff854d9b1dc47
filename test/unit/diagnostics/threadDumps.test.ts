import assert from 'node:assert/strict';
import fc from 'fast-check';
import { crashLogPlaces } from '../../../src/diagnostics/crashLog';
import { framesIn } from '../../../src/diagnostics/frameText';
import { deadlocksText, stackText } from '../../../src/diagnostics/snapshot/describe';
import { LockGraph } from '../../../src/diagnostics/snapshot/lockGraph';
import { parseThreadDump } from '../../../src/diagnostics/snapshot/threadDump';
import { UserError } from '../../../src/util/errors';
import { withoutIcons, withoutLinks } from '../../../src/util/inertText';
import { seeded } from '../../support/fuzz';

const thread = (name, id, state, ...lines) =>
  [`"${name}" #${id} prio=5 tid=0x1 nid=0x2 runnable`, `   java.lang.Thread.State: ${state}`, ...lines, '', ''].join(
    '\n',
  );

function stacksOf(text) {
  const snapshot = parseThreadDump(text);
  const locks = new LockGraph(snapshot);
  return [...snapshot.threads.map((each) => stackText(each, locks)), deadlocksText(locks)].join('\n').split('\n');
}

describe('the parser of thread dumps', () => {
  it('does not count a monitor as held by a thread that has given it up in wait()', () => {
    const inWait = (name, id, state, lock) =>
      thread(
        name,
        id,
        state,
        '\tat java.lang.Object.wait(Native Method)',
        `\t- ${lock}`,
        '\tat a.B.c(B.java:1)',
        '\t- locked <0x10> (a a.B)',
      );
    const lines = stacksOf(
      thread(
        'owner',
        1,
        'RUNNABLE',
        '\tat a.B.d(B.java:2)',
        '\t- locked <0x10> (a a.B)',
        '\t- locked <0x20> (a java.lang.Class for a.B)',
      ) +
        inWait('notified', 2, 'BLOCKED (on object monitor)', 'waiting to re-lock in wait() <0x10> (a a.B)') +
        inWait('compiled', 3, 'WAITING (on object monitor)', 'waiting on <no object reference available>'),
    );
    assert.deepEqual(lines.slice(0, 7), [
      '"owner" running',
      '  at a.B.d(B.java:2)',
      '    - holds B@0x10, wanted by "notified"',
      '    - holds B.class@0x20',
      '"notified" waits to lock B@0x10, held by "owner"',
      '  at java.lang.Object.wait(Native Method)',
      '  at a.B.c(B.java:1)',
    ]);
    assert.equal(lines.at(-1), 'No deadlocks.');
  });

  it('takes the innermost monitor of a compiled frame in a core as the awaited one', () => {
    const frame = ' - a.B.c(int) @bci=11, line=25 (Compiled frame)';
    const text = thread(
      't',
      1,
      'BLOCKED (on object monitor)',
      frame,
      '\t- waiting to lock <0x1> (a a/In)',
      '\t- locked <0x2> (a a/Out)',
    );
    assert.deepEqual(stacksOf(text).slice(0, 3), [
      '"t" waits to lock In@0x1',
      '  at a.B.c(B.java:25)',
      '    - holds Out@0x2',
    ]);
  });

  it('shows a mounted virtual thread apart from its carrier', () => {
    const text = [
      '"worker-1" #25 [77] daemon prio=5 os_prio=0 cpu=1.00ms tid=0x1  [0x2]',
      '   Carrying virtual thread #24',
      '\tat jdk.internal.vm.Continuation.run(java.base@25/Continuation.java:251)',
      '   Mounted virtual thread #24',
      '\tat a.B.spin(B.java:9)',
    ].join('\n');
    assert.deepEqual(stacksOf(text).slice(0, 4), [
      '"worker-1" carrying',
      '  at jdk.internal.vm.Continuation.run(Continuation.java:251)',
      '"virtual #24" running',
      '  at a.B.spin(B.java:9)',
    ]);
  });

  it('keeps any name whole that does not imitate the start of a thread', () => {
    const names = fc
      .array(fc.constantFrom('a', '"', '\n', ':', ' ', '\tat a.B.c(B.java:1)', '#1'))
      .map((parts) => parts.join(''));
    fc.assert(
      fc.property(
        names.filter((name) => !/\n"/.test(name)),
        (name) => {
          const { threads } = parseThreadDump(thread(name, 1, 'NEW') + thread('next', 2, 'NEW'));
          assert.deepEqual(
            threads.map((each) => each.name),
            [name.replaceAll('\n', '\\n').replaceAll('\t', '\\t'), 'next'],
          );
        },
      ),
      seeded(100),
    );
  });

  const PIECES = [
    ...[
      '"',
      '" #1 prio=5',
      '\n',
      '\r',
      '\t',
      ' ',
      '\tat ',
      ' - ',
      '- locked ',
      '- waiting to lock ',
      '<0x1>',
      ' (a ',
      '(',
      ')',
    ],
    ...[
      'a.B',
      '.',
      '/',
      '$',
      ':1',
      '1',
      'a',
      ' @bci=1',
      ', line=2',
      'j  ',
      '\x1b',
      '\n   java.lang.Thread.State: BLOCKED\n',
    ],
    ...[' (Interpreted frame)', 'Mounted virtual thread #1', ' cpu=', '+0x', '\u2028'],
  ];

  it('throws only a UserError, and lets no control character through', () => {
    const texts = fc.array(fc.oneof(fc.constantFrom(...PIECES), fc.string({ unit: 'binary', maxLength: 3 })), {
      size: 'large',
    });
    fc.assert(
      fc.property(fc.constantFrom('', thread('t', 1, 'BLOCKED')), texts, (start, parts) => {
        let shown;
        try {
          shown = stacksOf(start + parts.join('')).join('');
        } catch (error) {
          assert.ok(error instanceof UserError, error);
          shown = error.message;
        }
        assert.doesNotMatch(shown, /\p{Cc}/u);
      }),
      seeded(500),
    );
  });

  // At this size, a pattern that takes quadratic time costs seconds where a linear one costs a millisecond.
  it('takes linear time, as does the search for links', () => {
    for (const start of ['', '"', '\tat ', '\tat a.B.c(', ' - a.B(', '\t- locked <0x1> (a ', 'j  ', '(']) {
      for (const piece of [...PIECES, 'a.b(', '(a.b:1)']) {
        const line = start + piece.repeat(60_000 / piece.length);
        const before = process.cpuUsage();
        parseThreadDump(thread('t', 1, 'NEW', line, `${line}(a.b:1)`));
        framesIn(line);
        framesIn(`${line}x(a.b:1)`);
        assert.ok(process.cpuUsage(before).user < 1_000_000, JSON.stringify([start, piece]));
      }
    }
  });
});

describe('frames in text', () => {
  const FRAMES = {
    '\tat a.B$C.run(B.java:12)': 'B.java:12 -> a.B$C run B.java 12',
    '\tat app//a.B.<init>(B.java:3) ~[shop.jar:1.0]': 'B.java:3 -> a.B <init> B.java 3',
    '\tat java.base/java.lang.Thread.run(Thread.java:840)': 'Thread.java:840 -> java.lang.Thread run Thread.java 840',
    '\tat a.B.c(shop@1.0/B.java:5)': 'shop@1.0/B.java:5 -> a.B c B.java 5',
    '\tat a.BTest.adds two items(BTest.kt:7)': 'BTest.kt:7 -> a.BTest adds two items BTest.kt 7',
    'web-1 | 12:00 at Main.main(Main.java:4)': 'Main.java:4 -> Main main Main.java 4',
    '  [1] a.B.c (B.java:9)': 'B.java:9 -> a.B c B.java 9',
    '{"trace":"E\\n\\tat a.B.c(B.java:1)\\n\\tat a.D.e(D.java:2)"}':
      'B.java:1 -> a.B c B.java 1; D.java:2 -> a.D e D.java 2',
    ' - a.B.c(int, long) @bci=4, line=38 (Interpreted frame)': 'a.B.c -> a.B c  38',
    'j  a.B.c([Ljava/lang/String;)V+5': 'a.B.c -> a.B c  ',
    '# J 87% c2 a.B.c()I (12 bytes)': 'a.B.c -> a.B c  ',
    '\tat a.B.c(Native Method)': '',
    'see (example.org:8080)': '',
  };
  for (const [line, expected] of Object.entries(FRAMES)) {
    it(`are found in ${line.trim()}`, () => {
      const shown = ({ start, end, className, method, fileName, line: number }) =>
        `${line.slice(start, end)} -> ${[className, method, fileName, number].join(' ')}`;
      assert.equal(framesIn(line).map(shown).join('; '), expected);
    });
  }
});

describe('text from a target', () => {
  it('makes no link and no icon', () => {
    assert.equal(withoutLinks('[a](command:b) [c](HTTPS://d) e[0](1)'), '[a] (command:b) [c] (HTTPS://d) e[0](1)');
    assert.equal(withoutIcons('$(zap) $(sync~spin) a$(int, b)'), '\\$(zap) \\$(sync~spin) a$(int, b)');
  });
});

describe('a crash log', () => {
  it('is looked for where the last -XX:ErrorFile says, then where the JVM falls back to', () => {
    const places = crashLogPlaces(7, '/shop', ['-XX:ErrorFile=a.log', '-XX:ErrorFile=logs/%%p=%p.log']);
    assert.deepEqual(places.slice(0, 2), ['/shop/logs/%p=7.log', '/shop/hs_err_pid7.log']);
  });
});
