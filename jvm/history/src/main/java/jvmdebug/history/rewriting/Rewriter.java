package jvmdebug.history.rewriting;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import jvmdebug.history.Fields;
import jvmdebug.history.Unwinding;
import jvmdebug.history.values.ValueHooks;

/** Has the user's classes rewritten as they load, and again whenever someone redefines them. */
public final class Rewriter implements ClassFileTransformer {

  private static final int MOST_OMISSIONS = 100;

  private final Instrumentation instrumentation;
  private final Workspace workspace;
  private final boolean isLate;
  /** The {@link LastingFrames} at the start. */
  private final Set<String> running = new HashSet<>();
  /** Before Java 20, the JVM would restore a class to what it was before these redefinitions. */
  private final Map<Class<?>, byte[]> redefined = Collections.synchronizedMap(new WeakHashMap<>());
  private final Set<String> omitted = ConcurrentHashMap.newKeySet();
  private final Queue<String> untold = new ConcurrentLinkedQueue<>();
  private volatile Thread transforming;
  private volatile boolean isRestoring;

  public Rewriter(Instrumentation instrumentation, Workspace workspace, boolean isLate) {
    this.instrumentation = instrumentation;
    this.workspace = workspace;
    this.isLate = isLate;
  }

  /**
   * From a launch on, the rewritten class is what other agents start from. Were it not, a JVM before Java 20 would undo a
   * hot code replace as soon as Mockito mocks the class.
   */
  public void start() throws InterruptedException {
    if (isLate) running.addAll(LastingFrames.among(loaded()));
    instrumentation.addTransformer(this, isLate);
    if (isLate) transformLoaded();
  }

  public void stop() {
    isRestoring = true;
    try {
      if (isLate) transformLoaded();
    } finally {
      instrumentation.removeTransformer(this);
    }
  }

  private List<Class<?>> loaded() {
    List<Class<?>> wanted = new ArrayList<>();
    for (Class<?> type : instrumentation.getAllLoadedClasses()) {
      if (type.getClassLoader() == null || !instrumentation.isModifiableClass(type)) continue;
      boolean isWanted = isRestoring ? Fields.areRecordedIn(type) : workspace.mayHave(type.getName().replace('.', '/'));
      if (isWanted) wanted.add(type);
    }
    return wanted;
  }

  private void transformLoaded() {
    transforming = Thread.currentThread();
    try {
      transformAgain(loaded());
    } finally {
      transforming = null;
    }
  }

  /** The JVM takes all of them or none, and one that cannot be linked must not cost the others. */
  private void transformAgain(List<Class<?>> types) {
    try {
      if (!types.isEmpty()) instrumentation.retransformClasses(types.toArray(new Class<?>[0]));
    } catch (UnmodifiableClassException | RuntimeException | LinkageError | InternalError refused) {
      if (types.size() == 1) {
        Fields.undeclare(types.get(0).getName());
        omit(types.get(0).getName(), "the JVM did not take it: " + refused);
        return;
      }
      transformAgain(types.subList(0, types.size() / 2));
      transformAgain(types.subList(types.size() / 2, types.size()));
    }
  }

  @Override
  public byte[] transform(ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] classFile) {
    if (loader == null || name == null || !workspace.mayHave(name)) return null;
    boolean isOwn = transforming == Thread.currentThread();
    if (isRestoring) return isOwn ? redefined.get(old) : null;
    if (isLate && old != null && !isOwn) redefined.put(old, classFile.clone());
    try {
      byte[] rewritten = new ClassRewriting(this, workspace, loader, classFile).result(domain);
      if (rewritten != null) introduceHooks(loader);
      return rewritten;
    } catch (RuntimeException | Error failure) {
      Fields.undeclare(name.replace('/', '.'));
      omit(name.replace('/', '.'), "it could not be rewritten: " + failure);
      return null;
    }
  }

  /** The JVM would ask the loader when a hook is first needed, which may be with the stack or the heap full. */
  private static void introduceHooks(ClassLoader loader) {
    try {
      for (Class<?> hooks : new Class<?>[] { Unwinding.class, ValueHooks.class })
        Class.forName(hooks.getName(), false, loader);
    } catch (ClassNotFoundException hidden) {
      throw new IllegalStateException("its class loader hides classes of the JDK's", hidden);
    }
  }

  boolean isLate() {
    return isLate;
  }

  boolean wasRunning(String className, String methodName) {
    return running.contains(className + '.' + methodName);
  }

  void omit(String what, String why) {
    if (omitted.size() < MOST_OMISSIONS && omitted.add(what)) untold.add(what + '\t' + why);
  }

  public String takeOmissions() {
    StringBuilder text = new StringBuilder();
    for (String line = untold.poll(); line != null; line = untold.poll()) text.append(line).append('\n');
    return text.toString();
  }
}
