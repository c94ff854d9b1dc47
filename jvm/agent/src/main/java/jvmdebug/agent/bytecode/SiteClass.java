package jvmdebug.agent.bytecode;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.invoke.MutableCallSite;
import java.util.function.Consumer;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Writes the class that a rewritten method calls. It stands beside the program's class and names only the JDK's, so it
 * works in any loader and module. The compiler takes a call site's target for a constant, so a probe costs only its test.
 *
 * <pre>
 * static final MutableCallSite SITE = new MutableCallSite(type);
 * static final MethodHandle TEST = SITE.dynamicInvoker();
 *
 * static void pass(Object self, int i) {
 *   try {
 *     Object next = TEST.invokeExact(self, i);
 *     if (next != null) ((Consumer) next).accept(new Object[] { self, i });
 *   } catch (Throwable ignored) {}
 * }
 * </pre>
 */
public final class SiteClass extends GeneratedClass {

  static final String PASS = "pass";
  public static final String SITE = "SITE";
  private static final String CALL_SITE = Type.getInternalName(MutableCallSite.class);
  private static final String METHOD_TYPE = Type.getInternalName(MethodType.class);

  public SiteClass(String name, Place place) {
    super(name, place);
    constant(SITE, MutableCallSite.class);
    constant("TEST", MethodHandle.class);
    writeInitializer();
    writePass();
    writeBoxing();
  }

  private void writeInitializer() {
    MethodVisitor code = method("<clinit>", "()V");
    code.visitTypeInsn(Opcodes.NEW, CALL_SITE);
    code.visitInsn(Opcodes.DUP);
    code.visitLdcInsn(place.descriptor(OBJECT));
    code.visitInsn(Opcodes.ACONST_NULL);
    String parse = "(Ljava/lang/String;Ljava/lang/ClassLoader;)L" + METHOD_TYPE + ";";
    code.visitMethodInsn(Opcodes.INVOKESTATIC, METHOD_TYPE, "fromMethodDescriptorString", parse, false);
    code.visitMethodInsn(Opcodes.INVOKESPECIAL, CALL_SITE, "<init>", "(L" + METHOD_TYPE + ";)V", false);
    code.visitInsn(Opcodes.DUP);
    access(code, Opcodes.PUTSTATIC, SITE, MutableCallSite.class);
    code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, CALL_SITE, "dynamicInvoker", "()L" + HANDLE + ";", false);
    access(code, Opcodes.PUTSTATIC, "TEST", MethodHandle.class);
    // Linking the call runs much of the JDK, which is not for a thread of the program, at whatever depth.
    for (Type type : place.types) code.visitInsn(zeroOf(type));
    code.visitMethodInsn(Opcodes.INVOKESTATIC, name, PASS, place.descriptor(Type.VOID_TYPE), false);
    end(code, Opcodes.RETURN);
  }

  private void writePass() {
    MethodVisitor code = method(PASS, place.descriptor(Type.VOID_TYPE));
    Label start = new Label();
    Label leave = new Label();
    // The JVM's first compiler gives up on a handler that is also jumped to.
    Label handler = new Label();
    code.visitTryCatchBlock(start, leave, handler, null);
    code.visitLabel(start);
    invoke(code, "TEST", OBJECT);
    code.visitInsn(Opcodes.DUP);
    code.visitJumpInsn(Opcodes.IFNULL, leave);
    loadArguments(code);
    code.visitMethodInsn(Opcodes.INVOKESTATIC, name, "boxed", place.descriptor(Type.getType(Object[].class)), false);
    String consumer = Type.getInternalName(Consumer.class);
    code.visitMethodInsn(Opcodes.INVOKEINTERFACE, consumer, "accept", "(Ljava/lang/Object;)V", true);
    code.visitInsn(Opcodes.RETURN);
    code.visitLabel(leave);
    code.visitInsn(Opcodes.RETURN);
    code.visitLabel(handler);
    end(code, Opcodes.RETURN);
  }

  /** Apart, so that {@code pass} stays small enough to be inlined. */
  private void writeBoxing() {
    MethodVisitor code = method("boxed", place.descriptor(Type.getType(Object[].class)));
    code.visitLdcInsn(place.types.length);
    code.visitTypeInsn(Opcodes.ANEWARRAY, OBJECT.getInternalName());
    int slot = 0;
    for (int at = 0; at < place.types.length; slot += place.types[at++].getSize()) {
      Type type = place.types[at];
      code.visitInsn(Opcodes.DUP);
      code.visitLdcInsn(at);
      code.visitVarInsn(type.getOpcode(Opcodes.ILOAD), slot);
      if (type.getSort() != Type.OBJECT) {
        Type box = Type.getType(
          MethodType.fromMethodDescriptorString("()" + type, null)
            .wrap()
            .returnType()
        );
        String valueOf = Type.getMethodDescriptor(box, type);
        code.visitMethodInsn(Opcodes.INVOKESTATIC, box.getInternalName(), "valueOf", valueOf, false);
      }
      code.visitInsn(Opcodes.AASTORE);
    }
    end(code, Opcodes.ARETURN);
  }

  private static int zeroOf(Type type) {
    switch (type.getSort()) {
      case Type.OBJECT:
        return Opcodes.ACONST_NULL;
      case Type.LONG:
        return Opcodes.LCONST_0;
      case Type.FLOAT:
        return Opcodes.FCONST_0;
      case Type.DOUBLE:
        return Opcodes.DCONST_0;
      default:
        return Opcodes.ICONST_0;
    }
  }
}
