package jvmdebug.history.rewriting;

import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Finds the user's methods that drive a thread, and so may never return. A frame keeps its code, and takes no breakpoints
 * once that has been replaced, so these are better left as they are.
 */
final class LastingFrames {

  private static final int BETWEEN_LOOKS_MS = 50;

  private final Map<String, Class<?>> classes = new HashMap<>();
  private final Map<Class<?>, Set<String>> looping = new HashMap<>();

  private LastingFrames(Iterable<Class<?>> loaded) {
    for (Class<?> type : loaded) classes.put(type.getName(), type);
  }

  /** Each as {@code com/shop/Server.serve}. */
  static Set<String> among(Iterable<Class<?>> loaded) throws InterruptedException {
    LastingFrames frames = new LastingFrames(loaded);
    Map<Thread, Set<String>> first = frames.look();
    // A request that happens to be in a loop is over by then.
    Thread.sleep(BETWEEN_LOOKS_MS);
    Set<String> lasting = new HashSet<>();
    for (Map.Entry<Thread, Set<String>> each : frames.look().entrySet()) {
      if (first.containsKey(each.getKey())) each.getValue().retainAll(first.get(each.getKey()));
      lasting.addAll(each.getValue());
    }
    return lasting;
  }

  /** For each thread, its outermost loop, and a {@code main} or {@code run} below that. What the loop calls will return. */
  private Map<Thread, Set<String>> look() {
    Map<Thread, Set<String>> found = new HashMap<>();
    for (Map.Entry<Thread, StackTraceElement[]> each : Thread.getAllStackTraces().entrySet()) {
      Set<String> methods = new HashSet<>();
      boolean isLoop = false;
      for (int at = each.getValue().length - 1; at >= 0 && !isLoop; at--) {
        Class<?> type = classes.get(each.getValue()[at].getClassName());
        String name = each.getValue()[at].getMethodName();
        if (type == null) continue;
        isLoop = loopingIn(type).contains(name);
        if (isLoop || name.equals("main") || name.equals("run")) methods.add(
          type.getName().replace('.', '/') + '.' + name
        );
      }
      found.put(each.getKey(), methods);
    }
    return found;
  }

  private Set<String> loopingIn(Class<?> type) {
    if (looping.containsKey(type)) return looping.get(type);
    Set<String> names = new HashSet<>();
    looping.put(type, names);
    ClassNode read = new ClassNode();
    try (InputStream file = type.getResourceAsStream('/' + type.getName().replace('.', '/') + ".class")) {
      if (file != null) new ClassReader(file).accept(read, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
    } catch (IOException | RuntimeException unreadable) {
      // Its methods are taken to return.
    }
    for (MethodNode method : read.methods) if (hasLoop(method)) names.add(method.name);
    return names;
  }

  private static boolean hasLoop(MethodNode method) {
    for (AbstractInsnNode node : method.instructions) {
      if (!(node instanceof JumpInsnNode)) continue;
      if (method.instructions.indexOf(((JumpInsnNode) node).label) < method.instructions.indexOf(node)) return true;
    }
    return false;
  }
}
