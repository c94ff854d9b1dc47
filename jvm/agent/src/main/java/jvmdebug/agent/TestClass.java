package jvmdebug.agent;

import java.lang.invoke.MethodHandle;
import jvmdebug.agent.bytecode.GeneratedClass;
import jvmdebug.agent.bytecode.Place;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Writes the target of a site. Its constants are the probe and the condition. Only a condition that may run code of the
 * program's needs the guard.
 *
 * <pre>
 * static Object run(Object self, int i) {
 *   long[] guard = Guard.enter();
 *   if (guard == null) return null;
 *   boolean isTrue;
 *   try {
 *     isTrue = CONDITION.invokeExact(self, i);
 *   } catch (Throwable failure) {
 *     guard[0]++;
 *     return PROBE.failed(failure);
 *   }
 *   guard[0]++;
 *   return isTrue ? PROBE.passed() : null;
 * }
 * </pre>
 */
final class TestClass extends GeneratedClass {

  private static final String PROBE = Type.getInternalName(Probe.class);

  private final boolean isGuarded;
  private final int guardSlot;

  TestClass(Place place, boolean hasCondition, boolean isGuarded) {
    super("jvmdebug/agent/Test", place);
    this.isGuarded = isGuarded;
    this.guardSlot = Type.getArgumentsAndReturnSizes(place.descriptor(OBJECT)) >> 2;
    writeConstants();
    MethodVisitor code = method(CompiledCode.RUN, place.descriptor(OBJECT));
    if (hasCondition) writeCondition(code);
    access(code, Opcodes.GETSTATIC, "PROBE", Probe.class);
    code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, PROBE, "passed", "()Ljava/lang/Object;", false);
    end(code, Opcodes.ARETURN);
  }

  private void writeConstants() {
    MethodVisitor code = method("<clinit>", "()V");
    String[] fields = { "PROBE", "CONDITION" };
    Class<?>[] types = { Probe.class, MethodHandle.class };
    for (int at = 0; at < fields.length; at++) {
      constant(fields[at], types[at]);
      code.visitLdcInsn(Type.getObjectType(name));
      code.visitLdcInsn(at);
      String owner = Type.getInternalName(CompiledCode.class);
      code.visitMethodInsn(Opcodes.INVOKESTATIC, owner, "constant", "(Ljava/lang/Class;I)Ljava/lang/Object;", false);
      code.visitTypeInsn(Opcodes.CHECKCAST, Type.getInternalName(types[at]));
      access(code, Opcodes.PUTSTATIC, fields[at], types[at]);
    }
    end(code, Opcodes.RETURN);
  }

  /** Goes on after this if the condition is true. */
  private void writeCondition(MethodVisitor code) {
    Label start = new Label();
    Label done = new Label();
    Label failed = new Label();
    Label isFalse = new Label();
    Label isTrue = new Label();
    code.visitTryCatchBlock(start, done, failed, null);
    if (isGuarded) {
      code.visitMethodInsn(Opcodes.INVOKESTATIC, Type.getInternalName(Guard.class), "enter", "()[J", false);
      code.visitInsn(Opcodes.DUP);
      code.visitVarInsn(Opcodes.ASTORE, guardSlot);
      code.visitJumpInsn(Opcodes.IFNULL, isFalse);
    }
    code.visitLabel(start);
    invoke(code, "CONDITION", Type.BOOLEAN_TYPE);
    code.visitLabel(done);
    leaveGuard(code);
    code.visitJumpInsn(Opcodes.IFNE, isTrue);
    code.visitLabel(isFalse);
    code.visitInsn(Opcodes.ACONST_NULL);
    code.visitInsn(Opcodes.ARETURN);

    code.visitLabel(failed);
    leaveGuard(code);
    access(code, Opcodes.GETSTATIC, "PROBE", Probe.class);
    code.visitInsn(Opcodes.SWAP);
    code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, PROBE, "failed", "(Ljava/lang/Throwable;)Ljava/lang/Object;", false);
    code.visitInsn(Opcodes.ARETURN);
    code.visitLabel(isTrue);
  }

  /** With no call, which the stack might have no room for. */
  private void leaveGuard(MethodVisitor code) {
    if (!isGuarded) return;
    code.visitVarInsn(Opcodes.ALOAD, guardSlot);
    int[] increment = {
      Opcodes.ICONST_0,
      Opcodes.DUP2,
      Opcodes.LALOAD,
      Opcodes.LCONST_1,
      Opcodes.LADD,
      Opcodes.LASTORE,
    };
    for (int opcode : increment) code.visitInsn(opcode);
  }
}
