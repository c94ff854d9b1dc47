package jvmdebug.history.rewriting;

import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import jvmdebug.history.Code;
import jvmdebug.history.Words;
import jvmdebug.history.values.Change;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodInsnNode;

/** What is known of the methods that are not recorded: which of them change the arrays and collections that they are given. */
final class Callees {

  static final int NONE = -1;

  private static final String O = "Ljava/lang/Object;";
  private static final Set<String> CONTAINERS = named(
    "java/util/",
    "Collection List Set Map Queue Deque SortedSet NavigableSet SortedMap NavigableMap SequencedCollection SequencedSet " +
      "SequencedMap AbstractList AbstractCollection AbstractSet AbstractMap ArrayList LinkedList ArrayDeque PriorityQueue " +
      "Vector Stack HashSet LinkedHashSet TreeSet EnumSet HashMap LinkedHashMap TreeMap EnumMap IdentityHashMap " +
      "concurrent/ConcurrentMap concurrent/ConcurrentHashMap concurrent/ConcurrentHashMap$KeySetView " +
      "concurrent/CopyOnWriteArrayList"
  );
  private static final Set<String> TEXTS = named("java/lang/", "StringBuilder StringBuffer Appendable");
  private static final Set<String> CURSORS = named("java/util/", "Iterator ListIterator Map$Entry");
  private static final Set<String> ATOMICS = named(
    "java/util/concurrent/atomic/Atomic",
    "Integer Long Boolean Reference"
  );
  /** They may change a list or a map and leave its size, which its {@code modCount} does not count. */
  private static final Set<String> UNCOUNTED = named(
    "",
    "set setValue sort replaceAll put putAll replace merge compute computeIfPresent"
  );
  /** Of an exception. */
  private static final Set<String> AMENDERS = named(
    "",
    "initCause(Ljava/lang/Throwable;)Ljava/lang/Throwable; addSuppressed(Ljava/lang/Throwable;)V " +
      "setStackTrace([Ljava/lang/StackTraceElement;)V"
  );
  /** Their constructors only read what they are given. */
  private static final Set<String> COPIERS = named(
    "java/",
    "io/ByteArrayInputStream io/CharArrayReader math/BigInteger math/BigDecimal lang/StringBuilder lang/StringBuffer"
  );
  private static final Set<String> VIEW_MAKERS = named(
    "",
    "iterator listIterator descendingIterator keySet values entrySet subList reversed headMap tailMap subMap headSet " +
      "tailSet subSet navigableKeySet descendingMap descendingSet"
  );
  /** Of containers, texts and cursors. */
  private static final Set<String> READERS = named(
    "",
    "size isEmpty get getOrDefault contains containsAll containsKey containsValue indexOf lastIndexOf getFirst getLast " +
      "peek peekFirst peekLast element first last firstKey lastKey firstEntry lastEntry floor ceiling lower higher " +
      "floorKey ceilingKey lowerKey higherKey floorEntry ceilingEntry lowerEntry higherEntry comparator toArray toString " +
      "hashCode equals getClass clone stream parallelStream spliterator forEach length charAt substring subSequence chars " +
      "compareTo hasNext next hasPrevious previous nextIndex previousIndex getKey getValue forEachRemaining empty"
  );
  /** Those of the JDK's and Kotlin's methods that write to no array and no collection among their arguments. */
  private static final Set<String> HARMLESS = named(
    "",
    "toString deepToString hashCode deepHashCode hash equals deepEquals compare mismatch binarySearch copyOf copyOfRange " +
      "stream of valueOf copyValueOf format formatted printf print println join append write update addAll putAll " +
      "containsAll removeAll retainAll min max frequency encode encodeToString decode concat get invoke newInstance " +
      "getMethod getDeclaredMethod getConstructor getDeclaredConstructor requireNonNull listOf mutableListOf arrayListOf " +
      "setOf mutableSetOf mapOf mutableMapOf toList toMutableList toSet sum first last contains indexOf getLastIndex " +
      "getIndices joinToString$default collectionSizeOrDefault maxOrNull minOrNull sorted split$default contentEquals"
  );
  /** Those that keep an array, or give one that they keep. */
  private static final Set<String> KEEPERS = named("", "<init> wrap asList array setInput setData getData enumEntries");
  private static final String[] ASSERTIONS = {
    "org/junit/",
    "org/assertj/",
    "org/hamcrest/",
    "org/testng/",
    "org/slf4j/",
  };
  private static final Map<String, Integer> CHANGES = new HashMap<>();

  static {
    change(Change.ADD, "add offer addLast offerLast", O);
    change(Change.ADD_FIRST, "addFirst offerFirst push", O);
    change(Change.INSERT, "add", "I" + O);
    change(Change.SET, "set", "I" + O);
    change(Change.REMOVE_AT, "remove", "I");
    change(Change.REMOVE_FIRST, "remove poll pollFirst removeFirst pop", "");
    change(Change.REMOVE_LAST, "pollLast removeLast", "");
    change(Change.REMOVE, "remove", O);
    change(Change.PUT, "put", O + O);
    change(Change.PUT, "merge", O + O + "Ljava/util/function/BiFunction;");
    change(Change.PUT, "compute", O + "Ljava/util/function/BiFunction;");
    change(Change.PUT_IF_ABSENT, "putIfAbsent", O + O);
    change(Change.PUT_IF_ABSENT, "computeIfAbsent", O + "Ljava/util/function/Function;");
  }

  private Callees() {}

  private static Set<String> named(String prefix, String names) {
    Set<String> all = new HashSet<>();
    for (String name : names.split(" ")) all.add(prefix + name);
    return all;
  }

  private static void change(int change, String names, String parameters) {
    for (String name : names.split(" ")) CHANGES.put(name + "(" + parameters, change);
  }

  static boolean isContainer(String className) {
    return CONTAINERS.contains(className) || TEXTS.contains(className);
  }

  static boolean isAtomic(String className) {
    return ATOMICS.contains(className);
  }

  static boolean changesAtomic(MethodInsnNode call) {
    if (call.getOpcode() != Opcodes.INVOKEVIRTUAL || !isAtomic(call.owner)) return false;
    return call.name.startsWith("getAnd") || !(call.name.matches("get.*|.*Value") || READERS.contains(call.name));
  }

  static boolean isUncounted(MethodInsnNode call) {
    return UNCOUNTED.contains(call.name);
  }

  static boolean amendsException(MethodInsnNode call) {
    return call.getOpcode() == Opcodes.INVOKEVIRTUAL && AMENDERS.contains(call.name + call.desc);
  }

  /** Whether the callee may keep a container or an atomic, and change it later. */
  static boolean mayKeep(MethodInsnNode call, Type parameter) {
    boolean isHolder =
      mayChange(call, parameter) || (isAtomic(parameter.getInternalName()) && !isHarmless(call, parameter));
    return isHolder && (!isPlatform(call.owner) || call.name.equals("<init>"));
  }

  static boolean mayBeContainer(Type type) {
    if (type.getSort() != Type.OBJECT) return false;
    return isContainer(type.getInternalName()) || type.getInternalName().equals("java/lang/Iterable");
  }

  /** Whether the receiver is a container, or an iterator or entry of one. */
  static boolean isOnContainer(MethodInsnNode call) {
    if (call.getOpcode() == Opcodes.INVOKESTATIC || call.getOpcode() == Opcodes.INVOKESPECIAL) return false;
    return isContainer(call.owner) || CURSORS.contains(call.owner) || call.owner.equals("java/lang/Iterable");
  }

  static boolean makesView(MethodInsnNode call) {
    return isOnContainer(call) && VIEW_MAKERS.contains(call.name);
  }

  /** The {@link Change} to the receiver, or {@link #NONE}. */
  static int changeOf(MethodInsnNode call) {
    if (!isOnContainer(call) || READERS.contains(call.name) || VIEW_MAKERS.contains(call.name)) return NONE;
    if (TEXTS.contains(call.owner)) return call.name.equals("append") ? Change.ADD : Change.OTHER;
    Integer change = CHANGES.get(call.name + call.desc.substring(0, call.desc.indexOf(')')));
    if (change == null) return Change.OTHER;
    // A Stack has its top at the other end.
    if (!call.owner.equals("java/util/Stack") || !Arrays.asList("push", "pop").contains(call.name)) return change;
    return change == Change.ADD_FIRST ? Change.ADD : Change.REMOVE_LAST;
  }

  /** Its result, and not its second argument, is the key's new value. */
  static boolean givesNewValue(MethodInsnNode call) {
    return call.name.equals("merge") || call.name.startsWith("compute");
  }

  /** {@link Words#LENT}, {@link Words#GIVEN_AWAY} or {@link #NONE}, for an argument that may be an array. */
  static int fateOf(MethodInsnNode call, Type[] parameters, int at) {
    if (call.owner.equals("java/lang/System") && call.name.equals("arraycopy")) return at == 2 ? Words.LENT : NONE;
    if (call.owner.equals("java/lang/reflect/Array")) return at == 0 && call.name.startsWith("set") ? Words.LENT : NONE;
    if (call.owner.endsWith("/misc/Unsafe")) return parameters[at].getDescriptor().equals(O) ? Words.GIVEN_AWAY : NONE;
    if (parameters[at].getSort() != Type.ARRAY || isHarmless(call, parameters[at])) return NONE;
    return isPlatform(call.owner) && !KEEPERS.contains(call.name) ? Words.LENT : Words.GIVEN_AWAY;
  }

  static boolean mayChange(MethodInsnNode call, Type parameter) {
    if (!mayBeContainer(parameter) || isOnContainer(call) || isContainer(call.owner)) return false;
    // Collections.addAll and Kotlin's extensions change their first argument.
    return !isHarmless(call, parameter) || call.name.endsWith("All");
  }

  static boolean keepsResult(MethodInsnNode call) {
    return !call.owner.startsWith("[") && (!isPlatform(call.owner) || KEEPERS.contains(call.name));
  }

  private static boolean isHarmless(MethodInsnNode call, Type parameter) {
    for (String library : ASSERTIONS) if (call.owner.startsWith(library)) return true;
    if (call.owner.equals("java/lang/String")) return !call.name.startsWith("get");
    if (call.name.equals("<init>")) return COPIERS.contains(call.owner);
    if (call.owner.equals("java/lang/invoke/MethodHandle")) return false;
    // A buffer's `get` and a cipher's `update` fill an array of bytes or the like.
    boolean mayFill =
      parameter.getDescriptor().length() == 2 && (call.name.equals("get") || call.name.endsWith("code"));
    return isPlatform(call.owner) && HARMLESS.contains(call.name) && !mayFill && !call.owner.startsWith("javax/");
  }

  private static boolean isPlatform(String className) {
    return className.startsWith("java/") || className.startsWith("javax/") || className.startsWith("kotlin/");
  }

  /** {@link Code}'s flags for a site that makes the call. */
  static int flagsOf(MethodInsnNode call, Workspace workspace) {
    String owner = call.owner;
    if (amendsException(call)) return Code.OPAQUE;
    // A framework may implement an interface of the user's.
    if (workspace.mayHave(owner)) return call.getOpcode() == Opcodes.INVOKEINTERFACE ? Code.OPAQUE : 0;
    if (isOnContainer(call) || isContainer(owner)) {
      boolean mayWrite = changeOf(call) != NONE && (!call.name.equals("append") || owner.endsWith("Appendable"));
      return mayWrite || call.name.startsWith("forEach") ? Code.OPAQUE : 0;
    }
    if (isAtomic(owner)) return Code.SIGNALS;
    boolean isPlain =
      (owner.startsWith("java/lang/") && owner.indexOf('/', "java/lang/".length()) < 0 && !waits(call)) ||
      owner.startsWith("java/math/") ||
      owner.startsWith("java/time/") ||
      owner.equals("java/io/PrintStream") ||
      owner.equals("java/util/Objects") ||
      owner.equals("kotlin/jvm/internal/Intrinsics") ||
      owner.startsWith("[");
    return isPlain ? 0 : Code.OPAQUE | Code.SIGNALS;
  }

  private static boolean waits(MethodInsnNode call) {
    return call.owner.equals("java/lang/Thread") || call.owner.equals("java/lang/Runnable") || call.name.equals("wait");
  }
}
