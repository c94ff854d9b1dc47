// Where Kotlin is taken, and what it does there. test/differential/kotlin.test.ts checks its values.
import assert from 'node:assert/strict';
import path from 'node:path';
import { hasSite } from '../support/hot';
import { Session } from '../support/session';
import { kotlinProgram } from './support/languages';

describe('expressions in a Kotlin frame', function () {
  this.timeout(300_000);
  let config;
  before(() => (config = kotlinProgram('kotlinExpressions')));

  async function start(name, breakAt) {
    const file = path.join(config.cwd, 'shop', `${name}.kt`);
    return (await Session.open()).start('launch', { ...config, mainClass: `shop.${name}Kt` }, { file, breakAt });
  }

  async function stoppedAt(marker) {
    const session = await start('Frames', marker);
    await session.expectStop(marker);
    return session;
  }

  /** A pattern stands for an error. */
  async function expect(session, context, rows) {
    const wrong = [];
    for (const [text, wanted] of rows) {
      const got = await session
        .valueOf(text, context)
        .catch(({ message }) => `error: ${message.replace(/^.*? failed: /, '')}`);
      if (wanted instanceof RegExp ? !got.startsWith('error: ') || !wanted.test(got) : got !== wanted)
        wrong.push(`${text} gave ${got}`);
    }
    assert.deepEqual(wrong, []);
  }

  it('shows properties in a hover, which runs no code', async () => {
    const session = await stoppedAt('locals');
    await expect(session, 'hover', [
      ['pair.first', '"a"'],
      ['shape.side', '3'],
      ['v.x + n', '8'],
      ['numbers.size', '5'],
      ['ints.size', '3'],
      ['size.grams', '500'],
      ['size.name', '"LARGE"'],
      ['failure.message', '"broken"'],
      ['nothing?.length', 'null'],
      ['settings.volume', '5'],
      ['settings.late', 'null'],
      ['Int.MAX_VALUE', '2147483647'],
      // Its field has another value.
      ['settings.doubled', /A hover does not call/],
      ['shape.area', /A hover does not call/],
    ]);
    assert.equal(await session.valueOf('visits'), '0');
    await expect(session, 'hover', [['greeting + TAX', '"hello20"']]);
    await session.breakAt('lambda', 'member', 'inner');
    await session.continue();
    await session.expectStop('lambda');
    await expect(session, 'hover', [['counter', '2']]);
    await session.continue();
    await session.expectStop('member');
    await expect(session, 'hover', [
      ['owner', '"parameter"'],
      ['this.owner', '"Ada"'],
      ['balance', '40'],
      ['bonus', '9'],
    ]);
    await session.continue();
    await session.expectStop('inner');
    await expect(session, 'hover', [
      ['balance + color.hashCode()', /A hover/],
      ['owner', '"Ada"'],
    ]);
  });

  it("takes Java too, and gives Kotlin's meaning to what both take", async () => {
    const session = await stoppedAt('locals');
    await expect(session, 'watch', [
      ['items.size()', '3'],
      ['items.get(0).getName()', '"tea"'],
      ['items.get(0).name.length()', '3'],
      ['((Square) shape).side', '3'],
      ['shape instanceof Square s ? s.getSide() : 0', '3'],
      ['new Item("a", 1, java.util.Set.of()).getPrice()', '1'],
      ['ints.length', '3'],
      ['given.element.price', '4'],
      ['Math.sqrt(n + 2)', '3.0'],
      ['(long) n + 1', '8'],
      ['c * 1', '107'],
      ['String.valueOf(n)', '"7"'],
      ['Registry.INSTANCE.next(2)', '12'],
      ['ModelKt.renamedInTheJvm(1)', '2'],
      ['numbers.stream().filter(x -> x > 1).count()', '3'],
      ['"a.b".split("\\\\.").length', '2'],
      ['int twice = n * 2; twice', '14'],
      ['name == same', 'true'],
      ['c + 1', "'l'"],
      ['"a.b".split(".")[1]', '"b"'],
      ['settings.doubled', '8'],
      ['settings.level$delegate.value', '1'],
      // The value's own class has it, as after a smart cast.
      ['shape.side', '3'],
      ['anything.length + 1', '5'],
    ]);
    await session.breakAt('lambda');
    await session.continue();
    await session.expectStop('lambda');
    await expect(session, 'watch', [
      ['$counter.element', '2'],
      ['lazyOne', /lazyOne is out of reach/],
    ]);
    await session.breakAt('captures');
    await session.continue();
    await session.expectStop('captures');
    await expect(session, 'watch', [['counter.element', '2']]);
  });

  it('names what is wrong, and what is not supported', async () => {
    await expect(await stoppedAt('locals'), 'watch', [
      ['itemz', /Cannot find itemz\. Candidates: items/],
      ['items[0].prize', /Item has no property prize\. Candidates: price.*column 10/],
      ['items.map { it.nam }', /Item has no property nam\. Candidates: name/],
      ['label("x")', /No label takes \(String\)\. Candidates: label\(n: Int, prefix: String = …/],
      ['items.filter { it.price }', /Type mismatch: Int was given where Boolean is needed/],
      ['items.map { ', /Expected }, but found the end/],
      ['"${n + "a"', /not closed/],
      ['listOf(Sku("a")).first() == "a"', /Sku cannot be compared with String/],
      ['if (n) 1 else 2', /must be a Boolean, not Int/],
      ['anything as Strng', /Cannot find the class Strng/],
      ['sequence { yield(1) }', /Calling yield is not supported/],
      ['Item::name.name', /A reference is supported only where a function is needed/],
      ['kotlin.coroutines.coroutineContext', /This frame has no coroutine context/],
      ['isA<String>(n)', /isA is not supported, since it has a reified type parameter/],
      ['object : Runnable { override fun run() {} }', /Object expressions are not supported/],
      ['fun f() = 1', /Declaring a function is not supported/],
      ['data class P(val x: Int)', /Declaring a class is not supported/],
      ['import java.util.UUID', /Imports are not supported/],
      ['val x by lazy { 1 }', /delegated variable is not supported/],
      [
        'items.forEach { return }',
        /return out of more than the innermost lambda is not supported\. Use return@forEach/,
      ],
      ['for (i in 1..2) items.forEach { break }', /Leaving a lambda with it is not supported/],
      ['items[0].isCheap = true', /cannot be assigned/],
      [`${'('.repeat(500)}1${')'.repeat(500)}`, /nested more than 200 deep/],
    ]);
  });

  it("assigns the frame's variables, also from a lambda, and keeps the console's own", async () => {
    const session = await stoppedAt('locals');
    await expect(session, 'repl', [
      ['n = 8', '8'],
      ['numbers.forEach { n += it }', ''],
      ['n', '22'],
      ['numbers += 9', ''],
      ['numbers.last()', '9'],
      ['val cheap = items.filter { it.isCheap }; cheap.size', '2'],
      ['cheap.sumOf { it.price }', '5'],
      ['var total = 0L', '0'],
      ['cheap.forEach { total += it.price }', ''],
      ['total', '5'],
      ['long fromJava = total + cheap.size();', '7'],
      ['fromJava in 1..7', 'true'],
      ['val n = 1', /n is already a variable of this frame/],
      ['name = 1', /Type mismatch/],
    ]);
    const [{ variablesReference }] = await session.scopes();
    await session.request('setVariable', { variablesReference, name: 'name', value: '"$n items".uppercase()' });
    await session.request('setVariable', {
      variablesReference,
      name: 'long',
      value: 'items.maxOf { it.price }.toLong()',
    });
    await session.request('setExpression', { expression: 'settings.volume', value: '50', frameId: session.frame.id });
    const element = await session.request('setExpression', {
      expression: 'numbers[0]',
      value: '6',
      frameId: session.frame.id,
    });
    assert.equal(element.value, '6');
    const big = await session.variable('big');
    await session.request('setVariable', {
      variablesReference: big.variablesReference,
      name: (await session.children(big))[0].name,
      value: '10',
    });
    assert.equal(
      await session.valueOf('"$name $long ${settings.volume} ${numbers[0]} ${big.sum()}"'),
      '"22 ITEMS 5 10 6 15"',
    );

    await session.breakAt('captures');
    await session.continue();
    await session.expectStop('captures');
    await expect(session, 'repl', [
      ['counter++', '2'],
      ['watched = "second"', '"second"'],
      ['latest += Item("more", 1); latest.size', '3'],
      ['"$counter $watched ${shifted(0)}"', '"3 second 13"'],
    ]);
  });

  it('sees the variables of the chosen inline frame', async () => {
    const session = await stoppedAt('inlined');
    await expect(session, 'watch', [['lines.joinToString { it.uppercase() } + note + subject', '"NOTE, DONEnote1"']]);
    [, session.frame] = await session.stack({ levels: 2 });
    await expect(session, 'watch', [
      ['savings.owner', '"Ada"'],
      ['note', /Cannot find note/],
    ]);
  });

  it('completes properties, extensions and names', async () => {
    const session = await stoppedAt('locals');
    for (const [text, wanted, unwanted] of [
      ['ite', 'items', 'ints'],
      ['items.', 'size sumOf total second let stream', 'uppercase'],
      ['items[0].', 'price isCheap copy', 'getPrice'],
      ['items.filter { it.ta', 'tags takeIf', 'price'],
      ['name.up', 'uppercase', 'length'],
      ['Size.', 'SMALL entries', 'grams'],
      ['Account.', 'of PREFIX', 'fee'],
      ['lab', 'label', 'items'],
      ['listO', 'listOf listOfNotNull', 'label'],
      ['java.util.Coll', 'Collections', 'items'],
    ]) {
      const { targets } = await session.request('completions', {
        text,
        column: text.length + 1,
        frameId: session.frame.id,
      });
      const labels = targets.map(({ label }) => label);
      assert.ok(
        wanted.split(' ').every((each) => labels.includes(each)) && !labels.includes(unwanted),
        `${text} gave ${labels.slice(0, 30)}`,
      );
    }
  });

  it('judges conditions and prints logpoints, in a probe where the line is hot', async () => {
    const session = await start('Busy', [
      { marker: 'hot', condition: 'item.name == "cake" && round in 2_999_998..<3_000_000' },
      {
        marker: 'weigh',
        condition: 'others.any { it.price > item.price }',
        logMessage: '{item.name}: {others.map { it.price + round }} {"$round!"}',
      },
      { marker: 'filter', condition: 'it.price > limit + 1' },
    ]);
    await session.expectStop('hot', { round: '2999999' });
    assert.ok(await hasSite(session));
    await session.continue();
    await session.expectStop('filter');
    assert.equal(await session.valueOf('it.name'), '"cake"');
    assert.deepEqual(session.output('console').match(/^tea.*/gm), ['tea: [3, 5] 0!', 'tea: [5, 7] 2!']);
    const [broken] = await session.breakAt({ marker: 'weigh', condition: 'others.any { it.price >' });
    assert.match(broken.message, /is not valid Kotlin: Expected an expression/);
  });
});
