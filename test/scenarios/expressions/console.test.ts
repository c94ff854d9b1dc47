import assert from 'node:assert/strict';
import { onEachJdk } from '../../support/jdks';
import { launch, valuesOf } from '../../support/session';

async function stoppedAt(jdk, breakAt, config = {}) {
  const session = await launch(jdk, 'expr.Frames', { breakAt, ...config });
  await session.expectStop([breakAt].flat()[0]);
  return session;
}

/** Types each input into the console, and compares what it answers. */
async function converse(session, ...exchanges) {
  for (const [input, expected] of exchanges) {
    const request = { expression: input, context: 'repl', frameId: session.frame.id };
    const { body, success, message } = await session.send('evaluate', request);
    const actual = success ? body.result : `error: ${message}`;
    const about = `${input.slice(0, 200)} gave ${actual}`;
    assert.ok(
      expected instanceof RegExp ? expected.test(actual) : expected === undefined ? success : actual === expected,
      about,
    );
  }
}

onEachJdk('the Debug Console', (jdk) => {
  it("has variables that hide the program's fields in the console only", async () => {
    const session = await stoppedAt(jdk, 'fields');
    await converse(session, ['int i = 1; int extra = 2'], ['i', '1']);
    assert.equal(await session.valueOf('i', 'hover'), '42');
    assert.equal(await session.valueOf('i + extra'), '44');
  });

  it('goes by the values where type arguments are not known, and never narrows one unasked', async () => {
    const session = await stoppedAt(jdk, 'fields');
    await converse(
      session,
      ['List prices = Arrays.asList(new BigDecimal("1.25"), new BigDecimal("2.50")); List counts = Arrays.asList(3)'],
      ['prices.stream().reduce(BigDecimal::add).get()', '3.75'],
      ['prices.stream().reduce(BigDecimal.ONE, BigDecimal::multiply)', '3.1250'],
      ['counts.stream().map(Integer::toString).findFirst().get()', '"3"'],
      ['(double) counts.get(0)', '3.0'],
      ['counts.stream().map(n -> (double) n).findFirst().get()', '3.0'],
      ['Optional found = Optional.of("r"); String.valueOf(found.orElseThrow(IllegalStateException::new))', '"r"'],
      ['(double) number', /ClassCastException/],
      ['prices.stream().mapToLong(price -> price).sum()', /BigDecimal cannot be converted to long/],
      ['((List) Arrays.asList(1.5)).stream().mapToInt(n -> n).sum()', /Double cannot be converted to int/],
    );
  });

  it('runs statements, changes the program, and keeps its variables from stop to stop', async () => {
    const session = await stoppedAt(jdk, ['fields', 'locals', 'callback'], { vmArgs: ['-ea'] });
    await converse(
      session,
      ['int sum = 0', '0'],
      ['for (int n : numbers) sum += n', ''],
      ['sum', '17'],
      ['n', /^error: Cannot find n\./],
      ['var kept = new ArrayList<>(names); Function<String, Integer> measure = word -> word.length() + i'],
      ['String made = text + sum', '"hello17"'],
      ['made == made', 'true'],
      ['final int limit = 3', '3'],
      ['limit = 4', /^error: limit is a constant/],
      ['int before = 1; int failed = 1 / zero', 'Exception thrown: java.lang.ArithmeticException: / by zero'],
      ['before', '1'],
      ['failed', /^error: Cannot find failed/],
      ['String before = "again"', '"again"'],
      ['if (sum > 99) return "large"; return "small"', '"small"'],
      ['if (sum > 99) return 1;', ''],
      ['switch (sum) { case 17 -> "found"; default -> "lost"; }', '"found"'],
      ['switch (sum) { case 1 -> kept.add("never"); }', ''],
      ['switch (sum) { case 17: return 1; default: return 2; }', '1'],
      ['if (sum > 0) return kept.trimToSize(); return;', ''],
      ['assert sum < 0 : "sum is " + sum', 'Exception thrown: java.lang.AssertionError: sum is 17'],
      ['i = 100; counter++', '3'],
    );
    await session.continue();
    await session.expectStop('locals');
    await converse(
      session,
      ['System.gc(); kept.get(1) + measure.apply("abc") + made + counter', '"Bob103hello174"'],
      ['count += sum; big--; text = null; list = kept; initial++; ratio *= count', '4.75'],
      ['int count = 1', /^error: count is already a variable of this frame/],
    );
    const locals = Object.fromEntries((await session.locals()).map(({ name, value }) => [name, value]));
    assert.deepEqual([locals.count, locals.big, locals.text, locals.initial], ['19', '1099511627775', 'null', "'k'"]);

    await session.continue();
    await session.expectStop('callback');
    session.frame = (await session.stack()).find(({ name }) => name.includes('ArrayList.forEach'));
    await converse(
      session,
      ['size + ":" + elementData[0] + ":" + this.get(0).length() + ":" + DEFAULT_CAPACITY', '"1:only:4:10"'],
      ['stream().map(each -> each.toString() + size + sum).findFirst().get()', '"only117"'],
      ['new Itr().next()', '"only"'],
      ['Frames.counter + kept.size()', '8'],
    );
    await session.continue();
    assert.equal(await session.expectExit(), 0);
  });

  if (jdk.version >= 17)
    it('goes beyond javac: it ignores access, and finds on the run-time type what the static type lacks', async () => {
      await converse(
        await stoppedAt(jdk, 'fields'),
        ['base.secret + text.value.length + names.size', '21'],
        ['object.length() + names.elementData[0].length()', '12'],
        ['shape.first().radius() * shape.second.width', '3.0'],
        // Patterns do not depend on the JVM's version.
        ['switch (shape) { case Group(Circle c, _) when yes -> c.radius; default -> 0; }', '1.5'],
        ['shape instanceof Group(var only)', /^error: Group has 2 components: first, second\./],
        ['base.take("s")', '"Base.take(Object)"'],
        ['Math.max(-number, number + 1)', '6'],
        ['raw.get(0).toUpperCase().charAt(0)', "'R'"],
        ['Object queue = new ArrayDeque<>(List.of(1, 2)); ((Integer) queue.poll()).BYTES + queue.size()', '5'],
        ['queue.forEach(String::nope)', /^error: String has no method nope\./],
        ['queue.clear() + 1', /^error: The operator \+ cannot be applied to void and int/],
        ['Object array = ints, list = people; int sum = array[0] + array.length', '6'],
        ['for (int each : array) sum += each; for (var each : list) sum += each.age; sum', '102'],
        ['list.stream().map(p -> p.name()).toList().toString()', '"[Ann, Bob, Cy]"'],
        ['list.stream().sorted(Comparator.comparing(p -> -p.age)).findFirst().get().name', '"Cy"'],
        ['list.stream().flatMap(p -> p.tags().stream().map(String::toUpperCase)).toList().toString()', '"[X, Y, Y]"'],
        ['list.stream().filter(p -> p.tags.stream().anyMatch(t -> t.equals("x"))).count()', '1'],
        ['raw.stream().mapToLong(o -> o.chars().mapToLong(k -> k - 96).sum()).sum()', '42'],
        ['Stream.of(array, list).mapToInt(o -> { int n = 0; for (var e : o) n++; return n; }).sum()', '6'],
        ['var cell = new Cell<>(1); List<Object> cells = List.of(cell); cells.get(0).count = 4', '4'],
        ['cells.forEach(each -> { each.count *= 2; each.small += 200; each.text = "t"; each.slots[1]++; })', ''],
        ['"" + cell.count + cell.small + cell.text + cell.slots[1]', '"8-56t1"'],
        [
          'var many = IntStream.range(0, 100_000).boxed().toList(); many.stream().filter(n -> n % 7 == 0).count()',
          '14286',
        ],
      );
    });

  it('says what is wrong and where, before it runs anything', async () => {
    const chain = (count) => Array(count).fill('i').join('+');
    await converse(
      await stoppedAt(jdk, 'fields'),
      ['1 + * 2', 'error: Syntax error: expected an expression, but found "*". (column 5)'],
      ['i++;\n  txet', /^error: Cannot find txet\. Candidates: text, .*\(line 2, column 3\)$/],
      ['i', '42'],
      ['"\\u0041" + nope', /\(column 12\)$/],
      ['text.lenght()', /^error: String has no method lenght\. Candidates: length, .*\(column 6\)$/],
      ['text.length', 'error: String has no field length. For the method, write length(). (column 6)'],
      ['object.nope', /^error: String has no field nope\./],
      ['ints.size()', /^error: int\[\] has no method size\./],
      ['text.substring("a")', /No substring takes \(String\)\. Candidates: substring\(int\), substring\(int, int\)\./],
      ['Overloads.pair("a", "b")', /ambiguous.* pair\(Object, String\), pair\(String, Object\)\. \(column 11\)$/],
      ['new Nope()', /^error: Cannot find the class Nope\..*\(column 5\)$/],
      ['new Shape()', /^error: Shape cannot be instantiated/],
      ['i + yes', 'error: The operator + cannot be applied to int and boolean. (column 3)'],
      ['i = l', 'error: Incompatible types: long cannot be converted to int without a cast. (column 5)'],
      ['x -> x', /^error: A lambda or method reference needs a target type/],
      ['names.stream().map(x -> x.lenght())', /Candidates: length, .*\(column 27\)$/],
      ['names.stream().map(x -> { x.length(); })', /must return a value/],
      ['int seen = 0; names.forEach(x -> seen++)', /cannot assign the outer variable seen/],
      ['1 + switch (i) { case 1 -> 1; default -> {} }', /must yield a value/],
      ['new Runnable() {}', /^error: The class must implement run\(\)/],
      ['new String() {}', /^error: String cannot be extended/],
      ['class A implements Base {}', /^error: Base is not an interface/],
      ['new Secret(1) {}', /^error: This constructor of Frames.Secret is private/],
      ['class A { int toString() { return 1; } }', /^error: toString cannot override toString\(\)/],
      ['class A { int f() {} }', /^error: f must return a value/],
      ['class A { void f() {} int f() { return 1; } }', /^error: f is declared twice/],
      ['class A { class B {} } new A.B()', /^error: A.B is an inner class/],
      ['class A { A() { i++; super(); } }', /^error: .* super\(…\) or this\(…\) must be the first statement/],
      ['class A { A(int a) {} } new A("a")', /^error: No constructor of A takes \(String\)\. Candidates: A\(int\)/],
      ['int k = i; record R() { int f() { return k; } }', /^error: k cannot be used in a record/],
      // Each of these would leave a ClassCastException for the program to find.
      ['names.add(1)', /^error: No add takes \(int\)\. Candidates: add\(String\)/],
      ['names.forEach(x -> ages.put(x, x))', /^error: No put takes \(String, String\)/],
      [
        'names.addAll(numbers)',
        /^error: Incompatible types: List<Integer> cannot be converted to Collection<\? extends String>/,
      ],
      ['names = numbers', /^error: Incompatible types: List<Integer> cannot be converted to List<String>/],
      ['int n = {1}', /^error: Braces make an array only where an array type is declared/],
      ['yes ? names.clear() : 1', /^error: Both branches of \?: must have a value/],
      ['yes++', /^error: The operator \+\+ cannot be applied to boolean/],
      ['~d', /^error: The operator ~ cannot be applied to double/],
      ['text == boxed', /^error: The operator == cannot be applied to String and Integer/],
      ['ints.length = 1', /^error: Only a variable, a field or an array element can be assigned/],
      ['names[0]', /^error: List<String> is not an array\. For a list or a map, use get/],
      ['i.toString()', /^error: toString\(\) cannot be called on int/],
      ['String.length()', /^error: length\(\) is not static, so it needs an instance of String/],
      ['Frames.text', /^error: text is not static, so it needs an instance of Frames/],
      ['Integer.MAX_VALEU', /^error: Integer has no static field MAX_VALEU\. Candidates: MAX_VALUE, /],
      ['String', /^error: String is a class, not a value/],
      ['new Cell.View()', /^error: Cell\.View is an inner class.* Write outer\.new View\(…\)/],
      ['new ArrayList<int>()', /^error: A type argument cannot be primitive/],
      ['var unknown = null', /^error: The type of unknown cannot be inferred/],
      ['String made = () -> 1', /^error: String is not a functional interface/],
      ['Runnable task = x -> {}', /^error: Runnable takes 0 parameter\(s\), not 1/],
      ['(Integer[]) words', /^error: Incompatible types: String\[\] cannot be cast to Integer\[\]/],
      ['i instanceof String', /^error: Incompatible types: int can never be String/],
      ['for (var each : text) {}', /^error: A for loop needs an array or an Iterable, not String/],
      ['break', /^error: This break is outside any loop/],
      ['while (yes) continue outer', /^error: There is no label outer around this continue/],
      ['switch (i) { case Color.RED: }', /^error: This label does not have the type of the switch/],
      ['synchronized (i) {}', /^error: A lock must be an object, not int/],
      [`${'('.repeat(150)}1${')'.repeat(150)}`, '1'],
      [`${'('.repeat(250)}1${')'.repeat(250)}`, /^error: .* the limit is 200 levels/],
      [chain(10_001), /^error: .* the limit is 20000/],
      [`((IntSupplier) () -> ${chain(500)}).getAsInt()`, '21000'],
      [`int k = 1; ${chain(9000).replaceAll('i', 'k')}`, '9000'],
      [`IntSupplier large = () -> ${chain(9000).replaceAll('i', 'k')}`, /^error: The lambda is too large/],
    );
  });

  it('reaches what a frame lacks, or says why it cannot', async () => {
    const session = await stoppedAt(jdk, ['atSuper', 'storedLambda', 'orphan']);
    await converse(
      session,
      ['n + i + plus(n) + Frames.this.text + new Inner().sum()', '"88hello43"'],
      ['Stream.of(1).map(x -> x + n + i).findFirst().get()', '45'],
      ['this', /^Frames\$Early@/],
      ['early', "'e'"],
    );
    await session.continue();
    await session.expectStop('storedLambda');
    assert.equal(await session.valueOf('text', 'hover'), '"hides a field"');
    await converse(session, ['text = "assigned"'], ['synchronized (words) { text += "!"; }']);
    const creator = (await session.stack()).findLast(({ name }) => name.includes('creators'));
    assert.equal(valuesOf(await session.locals(creator)).text, '"assigned!"');
    await session.continue();
    await session.expectStop('orphan');
    await converse(
      session,
      // The frame below is another call of the method that made this lambda.
      ['round', /^error: round is out of reach: this lambda does not capture it/],
      ['fixed', '7'],
      ['i', /^error: i belongs to an instance of Frames, and this frame has none/],
      ["true ? 'a' : seven", "'a'"],
      ['Overloads.text(given.get(0))', '"String"'],
    );
  });

  it('keeps the classes that it declares, and defines each text once', async () => {
    const session = await stoppedAt(jdk, ['locals', 'callback']);
    const name = 'new Object() { int f() { return count; } }.getClass().getName()';
    assert.equal(await session.valueOf(name), await session.valueOf(name));
    const counted = 'class Once { static int n; } ++Once.n';
    assert.deepEqual([await session.valueOf(counted), await session.valueOf(counted)], ['1', '1']);
    assert.match(await session.errorOf('new Object() {}', 'hover'), /A hover does not declare classes/);
    const { variablesReference } = (await session.scopes())[0];
    const value = 'new ArrayList<>() { public String get(int at) { return "own"; } }';
    await session.request('setVariable', { variablesReference, name: 'list', value });
    assert.equal(await session.valueOf('list.get(0)'), '"own"');
    await converse(session, ['class Sum { int of(int n) { return n + count; } }', ''], ['record Two(int n) {}', '']);
    await session.continue();
    await session.expectStop('callback');
    await converse(session, ['new Two(new Sum().of(5)) + ""', '"Two[n=7]"']);
    session.frame = (await session.stack()).find((frame) => frame.name.includes('ArrayList.forEach'));
    await converse(session, ['new expr.Base() { String who() { return "of " + size; } }.who()', '"of 1"']);
  });

  it('completes names and members without running the input', async () => {
    const session = await stoppedAt(jdk, 'locals');
    await session.evaluate('var mine = 1; record Spot(int x) {}', 'repl');
    for (const [typed, wanted, unwanted] of [
      ['cou', 'count counter', 'text'],
      ['mi', 'mine min'],
      ['1 + pl', 'plus'],
      ['this.se', 'secrets'],
      ['list.get(0).toU', 'toUpperCase'],
      ['object.isE', 'isEmpty'],
      ['ints.', 'length', 'size'],
      ['Math.', 'max PI class', 'hashCode'],
      ['Color.', 'RED values', 'label'],
      ['Map.En', 'Entry'],
      ['Libr', 'Library'],
      ['new Inn', 'Inner'],
      ['new HashM', 'HashMap'],
      ['java.util.conc', 'concurrent'],
      ['java.util.Coll', 'Collections'],
      ['people.stream().filter(each -> ea', 'each'],
      ['people.stream().filter(each -> each.', 'age city'],
      ['people.stream().map(Person::', 'name city'],
      ['people.stream().collect(groupingBy(p -> p.ci', 'city'],
      ['people.stream().collect(Collectors.toMap(p -> p.na', 'name'],
      ['for (var word : words) { word.sub', 'substring'],
      ['if (object instanceof String found && found.len', 'length'],
      ['if (cou', 'count'],
      ['new Object() { int own; int f() { return ow', 'own'],
      ['new Spo', 'Spot'],
      ['plus(i++).', '', 'length'],
      ['names.remove(0).len', 'length'],
      ['"cou', '', 'count'],
      [') ] broken text.len', 'length'],
    ]) {
      const request = { text: typed, column: typed.length + 1, frameId: session.frame.id };
      const labels = (await session.request('completions', request)).targets.map(({ label }) => label);
      const missing = wanted.split(' ').filter((label) => label && !labels.includes(label));
      assert.ok(missing.length === 0 && !labels.includes(unwanted), `${typed} gave ${labels.slice(0, 20)}`);
    }
    assert.equal(await session.valueOf('names.size() + i'), '46');
  });
});
