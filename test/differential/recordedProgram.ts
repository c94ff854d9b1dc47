// A random program with one statement on each line. Only its own code changes what is named own…, and other code what is named out….

const PRIMITIVES = ['boolean', 'byte', 'char', 'short', 'int', 'long', 'float', 'double'];
/** A method calls only itself, once, and those after it. */
const METHODS = 4;

const CLASSES = `
  enum Color { RED, GREEN, BLUE }
  static final class Key {
    final int id;
    Key(int id) { this.id = id; }
    public int hashCode() { return id; }
    public boolean equals(Object other) { return ((Key) other).id == id; }
  }
  static class Base { static int ownCount; long weight = -1L << 60; }
  static class Node extends Base implements Cloneable {
    ${PRIMITIVES.map((type) => `${type} ${type}Value;`).join(' ')}
    String name; Node next; Color color = Color.RED;
    Node(int id) { intValue = id; ownCount++; }
    int getIntValue() { return intValue; }
    Node copy() { try { return (Node) clone(); } catch (CloneNotSupportedException e) { throw new Error(e); } }
  }
  static class Open { int reflected; volatile int handled; }`;

const STATICS = `
  static Node ownNode = new Node(1);
  static long ownLong; static double ownDouble; static String ownText = "";
  ${PRIMITIVES.map((type) => `static ${type}[] own_${type}s = new ${type}[3];`).join(' ')}
  static int[][] ownGrid = new int[2][2];
  static int[] ownMany = new int[300];
  static Object[] ownObjects = new Object[2];
  static List<Integer> ownList = new ArrayList<>(), ownBigList = new LinkedList<>(), outList = new ArrayList<>();
  static List<Integer> ownWrapped = Collections.unmodifiableList(ownList);
  static Map<String, Integer> ownMap = new HashMap<>(), ownBigMap = new LinkedHashMap<>(), outMap = new TreeMap<>();
  static Map<Key, Integer> ownKeyed = new LinkedHashMap<>();
  static Set<Integer> ownSet = new HashSet<>(), ownBigSet = new TreeSet<>(), outSet = new LinkedHashSet<>();
  static Deque<Integer> ownDeque = new ArrayDeque<>(), outDeque = new ArrayDeque<>();
  static Queue<Integer> ownQueue = new PriorityQueue<>();
  static StringBuilder ownBuilder = new StringBuilder(), outBuilder = new StringBuilder();
  static StringBuffer ownBuffer = new StringBuffer();
  static AtomicInteger ownAtomic = new AtomicInteger(), outAtomic = new AtomicInteger();
  static AtomicReference<String> ownReference = new AtomicReference<>("a");
  static int[] outInts = { 3, 1, 2 }; static Integer[] outBoxes = { 3, 1, 2 };
  static List<Integer> outBacked = Arrays.asList(outBoxes);
  static Open outObject = new Open();
  static class Tools {
    static final ExecutorService POOL = Executors.newSingleThreadExecutor();
    static final AtomicIntegerFieldUpdater<Open> UPDATER = AtomicIntegerFieldUpdater.newUpdater(Open.class, "handled");
    static Field field;
    static /*HANDLE*/ handle;
    static void reflect(int to) { try { field.setInt(outObject, to); } catch (IllegalAccessException e) { throw new Error(e); } }
    static void onPool(Runnable job) { try { POOL.submit(job).get(); } catch (Exception e) { ownLong--; } }
    static void onThread(Runnable job) { Thread it = new Thread(job); it.start(); try { it.join(); } catch (InterruptedException e) { throw new Error(e); } }
  }`;

const SET_UP = `
    Tools.field = Open.class.getDeclaredField("reflected"); /*FIND*/
    for (int i = 0; i < 50; i++) { ownBigList.add(i); ownBigMap.put("k" + i, i); ownBigSet.add(2 * i); ownKeyed.put(new Key(i), i); }
    for (int i = 3; i > 0; i--) { ownList.add(i); outList.add(i); ownMap.put("k" + i, i); outMap.put("k" + i, i); ownSet.add(i); }`;

export const WATCHES = [
  'Main.ownNode.getIntValue() + Main.ownGrid[1][0]',
  'Main.ownBigList.get(Main.ownBigList.size() / 2)',
  'Main.ownMap.getOrDefault("k1", -1) + Main.ownAtomic.get()',
  'Main.ownWrapped.size() + Main.ownBuilder.toString() + Main.ownNode.color',
  'Main.outList.get(0) + Main.outInts[0]',
  'Main.outBuilder.length()',
];

/** `#` is a number, and `%3` one below 3. Several lines are one statement. */
const STATEMENTS = `
  a = a * 31 + #;
  a++;
  b = b * -7919 + ((long) # << 40);
  node = new Node(#);
  node = node.copy();
  node.next = ownNode;
  ownNode = node;
  ownNode.name = "n" + #;
  ownNode.color = Color.values()[%3];
  node.weight ^= b;
  Node.ownCount += #;
  ownLong += b; ownDouble = ownLong / 3.0;
  ownText = ownText.length() > 9 ? "é€" : ownText + #;
  ownGrid[%2][%2] = #;
  ownGrid[%2] = ownGrid[%2].clone();
  ownObjects[%2] = a % 2 == 0 ? node : Optional.of(#);
  ownMany[297 + %3] = #;
  Arrays.fill(ownMany, %3, 299, #);
  System.arraycopy(own_ints, 0, ownMany, 297, 3);
  Arrays.sort(own_longs);
  ownList.add(#);
  ownList.set(0, #);
  ownList.add(1, #); ownList.remove(0);
  ownList.subList(0, 1).set(0, #);
  { ListIterator<Integer> outCursor = ownList.listIterator(); ¶ outCursor.add(#); ¶ a++; }
  ownBigList.add(%40, #);
  ownBigList.set(%40, #);
  ownBigList.remove((Object) %50);
  ownMap.put("k" + %6, #);
  ownMap.merge("k" + %6, 1, Integer::sum);
  ownMap.keySet().remove("k" + (2 + %4));
  ownMap.entrySet().iterator().next().setValue(#);
  ownBigMap.put("k" + %60, #);
  ownBigMap.remove("k" + %60);
  ownKeyed.put(new Key(45 + %9), #);
  ownKeyed.remove(new Key(%9));
  ownSet.add(%9);
  if (ownSet.size() > 1) { Iterator<Integer> outCursor = ownSet.iterator(); outCursor.next(); ¶ outCursor.remove(); ¶ a++; }
  ownBigSet.add(%9); ownBigSet.remove(%9);
  ownDeque.push(#);
  ownDeque.offer(#); ownDeque.poll();
  ownQueue.add(#); ¶ ownQueue.add(#); ownQueue.poll();
  ownBuilder.append(#).append('é');
  ownBuilder.insert(0, "€").reverse();
  ownBuffer.append(#);
  ownAtomic.addAndGet(#);
  ownReference.set("r" + #);
  { List<Integer> ownMade = ownList.stream().sorted().collect(Collectors.toList()); ¶ a += ownMade.size(); ¶ ownMade.add(#); ¶ a++; }
  Collections.sort(outList);
  Collections.reverse(outList); ¶ Collections.reverse(outList);
  outList.sort((x, y) -> ¶ y - x);
  outList.replaceAll(x -> ¶ x + 1);
  ownList.forEach(outSet::add);
  outSet.removeIf(x -> ¶ x % 2 == 0);
  { Consumer<Integer> outAdd = outList::add; IntConsumer outRemove = outList::remove; ¶ outAdd.accept(#); ¶ outRemove.accept(outList.size() - 1); ¶ a++; }
  { BiConsumer<Integer, Integer> outWrite = outList::set; int old = outList.get(0); ¶ outWrite.accept(0, #); ¶ outWrite.accept(0, old); ¶ a++; }
  { Consumer<Integer> outPush = outDeque::push; Runnable outPop = outDeque::pop; ¶ outPush.accept(#); ¶ outPop.run(); ¶ a++; }
  { BiConsumer<String, Integer> outPut = outMap::put; int old = outMap.get("k1"); ¶ outPut.accept("k1", #); ¶ outPut.accept("k1", old); ¶ a++; }
  { Runnable outTurn = outBuilder.append(#)::reverse; ¶ outTurn.run(); ¶ outTurn.run(); ¶ a++; }
  { Runnable outUp = outAtomic::incrementAndGet, outDown = outAtomic::decrementAndGet; ¶ outUp.run(); ¶ outDown.run(); ¶ a++; }
  new Formatter(outBuilder).format("%d", #);
  outDeque.add(#); outAtomic.set(#); outMap.put("k2", #);
  outBoxes[0]++; ¶ outBoxes[0]--;
  outBacked.set(%3, #);
  outInts[%3] = #;
  Arrays.setAll(outInts, i -> ¶ outInts[2 - i] + 1);
  outObject.reflected = #; outObject.handled = #;
  Tools.reflect(#);
  Tools.UPDATER.incrementAndGet(outObject); ¶ Tools.UPDATER.decrementAndGet(outObject);
  /*SET*/
  a += swapped(a);`
  .trim()
  .split(/\n */);

const FAILURES = [
  'throw new IllegalStateException("no " + a);',
  'own_ints[3] = a;',
  'a = Integer.parseInt("x");',
  'ownList.add(-1, a);',
  'Optional.of(1).ifPresent(x -> { ¶ throw new ArithmeticException("inside"); });',
];

export class RecordedProgram {
  names = 0;

  constructor(seed, version) {
    this.state = seed * 2654435761 + 1;
    this.hasVarHandle = version >= 9;
  }

  below(limit) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  /** It is stepped through from `@steps`. From `@swap` on, it has hand-offs to other threads too. */
  source(statements) {
    const methods = Array.from({ length: METHODS }, (_, at) => {
      const body = this.block(2, { method: at, nesting: 1 });
      return `static long m${at}(int a, long b, Node node, int depth) {\n${body}\nreturn a + b;\n}`;
    });
    const phase = (hasThreads) => this.block(statements, { method: -1, nesting: 2, hasThreads });
    const lookUp = 'MethodHandles.lookup().findVarHandle(Open.class, "handled", int.class)';
    return `import java.lang.invoke.*; import java.lang.reflect.Field; import java.util.*; import java.util.concurrent.*;
import java.util.concurrent.atomic.*; import java.util.function.*; import java.util.stream.*;
public class Main {${CLASSES}${STATICS}
  static int swapped(int a) {
    int c = a % 1000;
    return c;
  }
  public static void main(String[] args) throws Exception {${SET_UP}
    int a = 1, depth = 0; long b = 2; Node node = ownNode; // @first
    a += swapped(a); // @steps
${phase(false)}
    a += swapped(a); // @swap
${phase(true)}
    Tools.POOL.shutdown(); // @end
  }
${methods.join('\n')}
} // @last`
      .replace('/*HANDLE*/', this.hasVarHandle ? 'VarHandle' : 'Object')
      .replace('/*FIND*/', this.hasVarHandle ? `Tools.handle = ${lookUp};` : '')
      .replaceAll('/*SET*/', this.hasVarHandle ? 'Tools.handle.set(outObject, a);' : 'a--;')
      .replaceAll(' ¶ ', '\n');
  }

  block(count, place) {
    return Array.from({ length: count }, () => this.statement(place)).join('\n');
  }

  statement(place) {
    const { method, nesting, hasThreads } = place;
    const inner = (count = 2) => this.block(count, { ...place, nesting: nesting - 1 });
    const name = `v${++this.names}`;
    switch (nesting > 0 ? this.below(20) : 7 + this.below(13)) {
      case 0:
        return `for (int ${name} = 0; ${name} < 2; ${name}++) {\n${inner()}\n}`;
      case 1:
        return `if (a % 2 == 0) {\n${inner(1)}\n} else {\n${inner(1)}\n}`;
      case 2: {
        const failing = `try {\n${inner(1)}\nif (a % 5 != 0) ${this.pick(FAILURES)}\n} finally {\n${inner(1)}\n}`;
        return `try {\n${failing}\n} catch (RuntimeException ${name}) {\nb--;\n}`;
      }
      case 3:
      case 4:
        if (method === METHODS - 1) return `if (depth < 3) b += m${method}(a, b, node, 3);`;
        return `b += m${method + 1 + this.below(METHODS - method - 1)}(a, b, node, depth);`;
      case 5:
      case 6: {
        const runner = hasThreads ? this.pick(['Tools.onPool(', 'Tools.onThread(']) : 'Optional.empty().orElseGet(';
        const call = `m${Math.min(METHODS - 1, method + 1 + this.below(2))}(${name}, 5, ownNode, 3)`;
        if (method === METHODS - 1) return 'a--;';
        return `{ int ${name} = a;\n${runner}() ->\n${call});\n}`;
      }
      case 7:
      case 8:
        return this.primitive(name);
      default:
        return this.pick(STATEMENTS)
          .replace(/%(\d+)/g, (_, limit) => this.below(Number(limit)))
          .replaceAll('#', () => `(a % 100 + ${this.below(100)})`);
    }
  }

  primitive(name) {
    const type = this.pick(PRIMITIVES);
    const number = this.pick(['a', '-a', 'b', 'b / 7.0', 'Long.MIN_VALUE', 'Double.NaN', '-0.0']);
    const value = type === 'boolean' ? 'a % 2 == 0' : `(${type}) (${number})`;
    return `${type} ${name} = ${value};\nnode.${type}Value = own_${type}s[${this.below(3)}] = ${name};`;
  }
}
