// Values in the past: what is known, what is marked, and what must not run.
import assert from 'node:assert/strict';
import { onEachJdk } from '../support/jdks';
import { assertLocals, backTo, lastWrite, MARKED, recorded, toPresent } from '../support/past';
import { valuesOf } from '../support/session';

const KNOWN = `import java.util.*;
import java.util.concurrent.atomic.*;
public class Main {
  static int ran;
  enum Size {
    SMALL("s");
    final String name;
    Size(String name) { this.name = name; }
    public String toString() { ran++; return name; }
  }
  static class Base { static int shared; int hidden; }
  static class Derived extends Base { int hidden; }
  static class Late { static int value = 7; }
  public static void main(String[] args) throws Exception {
    List<String> list = new ArrayList<>(Arrays.asList("a"));
    List<String> locked = Collections.synchronizedList(list);
    Optional<List<String>> optional = Optional.of(list);
    Map<UUID, Integer> ids = new HashMap<>();
    UUID id = new UUID(1, 2);
    ids.put(new UUID(1, 2), 1); // @put
    Map<String, Integer> caseless = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    caseless.put("A", 1);
    TreeSet<Integer> sorted = new TreeSet<>((x, y) -> { ran++; return x - y; });
    Collections.addAll(sorted, 1, 2, 3);
    SortedSet<Integer> head = sorted.headSet(3);
    Stack<Integer> stack = new Stack<>();
    stack.push(1);
    stack.push(2);
    StringBuffer buffer = new StringBuffer("x");
    AtomicLong number = new AtomicLong(1L << 40);
    AtomicBoolean flag = new AtomicBoolean();
    char[] letters = { 'o', 'l', 'd' };
    int[] many = new int[5000];
    Size size = Size.SMALL;
    Derived derived = new Derived();
    int[] captured = { 0 };
    Runnable count = () -> captured[0]++; // @count
    ran = 0;
    locked.add("b"); // @then
    list.set(0, "c"); // @set
    Collections.sort(list); // @sort
    list.add("d"); // @add
    ids.merge(id, 1, Integer::sum); // @merge
    ids.put(new UUID(3, 4), 2);
    stack.pop(); buffer.append("y"); flag.set(true); letters[0] = 'n'; many[4999] = 1; derived.hidden = 1;
    number.incrementAndGet(); // @increment
    Derived.shared = Late.value; // @shared
    count.run();
    Deque<String> queue = new ArrayDeque<>();
    Map<Integer, Integer> counts = new TreeMap<>();
    counts.put(-1, 0); queue.add("first"); // @early
    for (int i = 0; i < 30_000; i++) { counts.merge(i % 100, 1, Integer::sum); if (i < 3) queue.push("later"); }
    synchronized (stack) { synchronized (buffer) {
      System.out.println(); // @end
    } }
  }
}`;

const UNKNOWN = `import java.io.*;
import java.util.*;
import java.util.function.*;
public class Main {
  static class Saved implements Serializable {
    int number = 4;
    private void readObject(ObjectInputStream in) throws Exception {
      in.defaultReadObject(); // @read
    }
  }
  static class Failure extends Exception {}
  public static void main(String[] args) throws Exception {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    new ObjectOutputStream(bytes).writeObject(new Saved());
    new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    short[] shorts = new short[2];
    BiConsumer<short[], Short> fill = Arrays::fill;
    StringBuilder text = new StringBuilder("ab");
    Consumer<StringBuilder> turn = StringBuilder::reverse;
    Map<Integer, Integer> recent = new LinkedHashMap<>(4, 1, true);
    recent.put(1, 1); recent.put(2, 2);
    Failure failure = new Failure();
    List<String> names = new ArrayList<>();
    Consumer<String> add = names::add;
    turn.accept(text);
    turn.accept(text); // @then
    fill.accept(shorts, (short) 1);
    failure.initCause(new Error());
    add.accept("unseen");
    names.add("seen");
    int[] squares = new int[3];
    List<Integer> edited = new ArrayList<>();
    int[] filled = new int[1];
    recent.get(1); // @get
    Arrays.setAll(squares, at -> {
      return (at + 1) * (at + 1); // @square
    });
  }
}`;

const BUSY = `import java.util.*;
public class Main {
  static class Box { int number; }
  public static void main(String[] args) throws Exception {
    Box box = new Box();
    int[] numbers = new int[1];
    Deque<Integer> deque = new ArrayDeque<>();
    Thread worker = new Thread(() -> {
      box.number = numbers[0] = 1; deque.add(1);
      long sum = 0;
      for (int i = 0; i < 300_000; i++)
        sum += i;
    });
    worker.start(); // @then
    worker.join();
    System.out.println(); // @end
  }
}`;

async function assertValues(session, expected) {
  const found = await Promise.all(Object.keys(expected).map(async (text) => [text, await session.valueOf(text)]));
  assert.deepEqual(Object.fromEntries(found), expected);
}

async function assertMarked(session, ...expressions) {
  for (const text of expressions) assert.match(await session.valueOf(text), MARKED, text);
}

onEachJdk('values in the past', (jdk) => {
  it('are known for wrappers, atomics and locked containers, with no code of the program run', async () => {
    const session = await recorded(jdk, KNOWN);
    await backTo(session, 'then');
    await assertLocals(session, {
      locked: 'SynchronizedRandomAccessList size=1 ["a"]',
      number: 'AtomicLong[1099511627776]',
      flag: 'AtomicBoolean[false]',
    });
    await assertValues(session, {
      'locked.size() + optional.get().get(0) + buffer.toString()': '"1ax"',
      'ids.get(id) + " " + stack.peek() + " " + flag.get() + " " + number.get()': '"1 2 false 1099511627776"',
      'size.name + size.name()': '"sSMALL"',
      'Base.shared + Late.value': '0',
    });
    const [last] = await session.children(await session.variable('many'), { filter: 'indexed', start: 4999, count: 1 });
    assert.equal(last.value, '0');
    assert.equal(
      (await session.request('viewValue', { expression: 'letters', frameId: session.frame.id })).text,
      'old',
    );
    await assertMarked(session, '((Base) derived).hidden');

    assert.match(await session.errorOf('caseless.get("a")'), /not known/);
    for (const text of ['"" + size', 'String.valueOf(size)', 'Size.class.getEnumConstants()', 'Math.random()'])
      assert.match(await session.errorOf(text), /cannot be called in the past/, text);
    assert.match(await session.errorOf('head.size()'), /not known/);
    await toPresent(session);
    assert.equal(await session.valueOf('ran'), '0');

    const writes = [
      [['list', '[2]'], 'add'],
      [['list', '[0]'], 'sort'],
      [['ids', '[0]'], 'merge'],
      [['number', 'value'], 'increment'],
      [['captured', '[0]'], 'count'],
      [['counts', '[0]'], 'early'],
      [['queue', '[3]'], 'early'],
    ];
    for (const [path, marker] of writes) {
      await lastWrite(session, path, marker);
      await toPresent(session);
    }
    await session.request('lastWrite', { expression: 'Base.shared', frameId: session.frame.id });
    await session.expectStop('shared');
    await lastWrite(session, ['ids', '[0]', 'value'], 'merge');
    await lastWrite(session, ['ids', '[0]', 'value'], 'put');
    await backTo(session, 'put');
    await session.breakAt('sort');
    await session.step('continue', 'sort');
    await lastWrite(session, ['list', '[0]'], 'set');
    await lastWrite(session, ['list', '[1]'], 'then');
  });

  it('are marked where other code or the debugger may have changed them', async () => {
    const session = await recorded(jdk, UNKNOWN, { breakAt: { marker: 'square', condition: 'at == 2' } });
    await session.expectStop('square');
    const main = (await session.stack()).find(({ name }) => name.startsWith('Main.main'));
    for (const expression of ['edited.add(1)', 'Arrays.fill(filled, 1)'])
      await session.request('evaluate', { expression, frameId: main.id, context: 'repl' });
    const { variablesReference } = (await session.locals(main)).find(({ name }) => name === 'names');
    const refusal = await session.refusal('lastWrite', { variable: { variablesReference, name: '[0]' } });
    assert.match(refusal, /no write to \[0\].*from a library/);

    await backTo(session, { marker: 'square', condition: 'at == 0' });
    const caller = (await session.stack()).find(({ name }) => name.startsWith('Main.main'));
    assert.match(valuesOf(await session.locals(caller)).squares, MARKED);
    await backTo(session, 'get');
    await assertMarked(session, 'recent', 'edited', 'filled[0]');
    await backTo(session, 'then');
    await assertMarked(session, 'text', 'shorts[0]', 'failure.cause');
    assert.match(await session.valueOf('"" + shorts[0]', 'clipboard'), MARKED);
    assert.match(await session.errorOf('1 / (shorts[0] - 1)'), /not known for that time/);
    assert.match(
      (await session.request('valueAsJson', { expression: 'shorts', frameId: session.frame.id })).cut,
      /present/,
    );
    await backTo(session, 'read');
    await assertMarked(session, 'number');
  });

  it('are known around a read and a write by reflection', async () => {
    const source = `public class Main {
      int count;
      public static void main(String[] args) throws Exception {
        Main bean = new Main();
        java.lang.reflect.Field count = Main.class.getDeclaredField("count");
        bean.count = count.getInt(bean) + 1;
        count.setInt(bean, 5); // @set
        bean.count++; // @add
        System.out.println(bean.count); // @end
      }
    }`;
    const session = await recorded(jdk, source);
    await session.step('stepBack', 'add');
    assert.equal(await session.valueOf('bean.count'), '5');
    await session.step('stepBack', 'set');
    assert.equal(await session.valueOf('bean.count'), '1');
  });

  it('are marked once the writes of another thread have left the recording', async () => {
    const session = await recorded(jdk, BUSY, { settings: { recordingSize: 1 } });
    await backTo(session, 'then');
    await assertMarked(session, 'box.number', 'numbers[0]', 'deque');
  });
});
