package jvmdebug.history.rewriting;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Has the JDK tell of the ways in which any code can write a field of the user's: reflection, handles and offsets. */
public final class JdkHooks implements ClassFileTransformer {

  private static final String FIELD = "java/lang/reflect/Field";
  private static final String UPDATER = "java/util/concurrent/atomic/Atomic";
  private static final List<String> CLASSES = Arrays.asList(
    FIELD,
    "java/lang/invoke/MethodHandles$Lookup",
    "sun/misc/Unsafe",
    UPDATER + "IntegerFieldUpdater",
    UPDATER + "LongFieldUpdater",
    UPDATER + "ReferenceFieldUpdater"
  );
  private static final List<String> BY_NAME = Arrays.asList(
    "findSetter",
    "findStaticSetter",
    "findVarHandle",
    "findStaticVarHandle",
    "newUpdater"
  );
  private static final List<String> BY_FIELD = Arrays.asList(
    "unreflectSetter",
    "unreflectVarHandle",
    "objectFieldOffset",
    "staticFieldOffset"
  );

  private final Instrumentation instrumentation;

  public JdkHooks(Instrumentation instrumentation) {
    this.instrumentation = instrumentation;
  }

  public void add() throws UnmodifiableClassException {
    instrumentation.addTransformer(this, true);
    transformLoaded();
  }

  public void remove() throws UnmodifiableClassException {
    instrumentation.removeTransformer(this);
    transformLoaded();
  }

  private void transformLoaded() throws UnmodifiableClassException {
    List<Class<?>> loaded = new ArrayList<>();
    for (Class<?> type : instrumentation.getInitiatedClasses(null)) {
      if (CLASSES.contains(type.getName().replace('.', '/'))) loaded.add(type);
    }
    instrumentation.retransformClasses(loaded.toArray(new Class<?>[0]));
  }

  @Override
  public byte[] transform(ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] classFile) {
    if (loader != null || !CLASSES.contains(name)) return null;
    ClassReader reader = ClassFiles.reader(classFile);
    ClassWriter writer = new ClassWriter(reader, ClassWriter.COMPUTE_MAXS);
    reader.accept(new Methods(writer, name.equals(FIELD)), 0);
    return ClassFiles.withVersionOf(classFile, writer);
  }

  private static final class Methods extends ClassVisitor {

    private final boolean isField;

    Methods(ClassVisitor next, boolean isField) {
      super(Opcodes.ASM9, next);
      this.isField = isField;
    }

    @Override
    public MethodVisitor visitMethod(int access, String name, String descriptor, String generic, String[] thrown) {
      MethodVisitor code = super.visitMethod(access, name, descriptor, generic, thrown);
      if ((access & Opcodes.ACC_PUBLIC) == 0) return code;
      if (isField && name.startsWith("set") && descriptor.startsWith("(Ljava/lang/Object;")) {
        return new AtEntry(code, "reflected", "(L" + FIELD + ";Ljava/lang/Object;)V", 0, 1);
      }
      if (BY_FIELD.contains(name)) return new AtEntry(code, "opened", "(Ljava/lang/Object;L" + FIELD + ";)V", 0, 1);
      if (!BY_NAME.contains(name)) return code;
      int owner = (access & Opcodes.ACC_STATIC) == 0 ? 1 : 0;
      int fieldName = descriptor.startsWith("(Ljava/lang/Class;Ljava/lang/Class;") ? owner + 2 : owner + 1;
      return new AtEntry(code, "opened", "(Ljava/lang/Class;Ljava/lang/String;)V", owner, fieldName);
    }
  }

  private static final class AtEntry extends MethodVisitor {

    private final String hook;
    private final String descriptor;
    private final int[] slots;

    AtEntry(MethodVisitor next, String hook, String descriptor, int... slots) {
      super(Opcodes.ASM9, next);
      this.hook = hook;
      this.descriptor = descriptor;
      this.slots = slots;
    }

    @Override
    public void visitCode() {
      super.visitCode();
      for (int slot : slots) visitVarInsn(Opcodes.ALOAD, slot);
      visitMethodInsn(Opcodes.INVOKESTATIC, Run.HOOKS, hook, descriptor, false);
    }
  }
}
