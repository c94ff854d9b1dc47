package jvmdebug.agent.bytecode;

import java.lang.invoke.MethodHandle;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** A class of static members, whose methods take the variables of one place. */
public abstract class GeneratedClass {

  protected static final Type OBJECT = Type.getType(Object.class);
  protected static final String HANDLE = Type.getInternalName(MethodHandle.class);
  private static final int STATIC = Opcodes.ACC_STATIC | Opcodes.ACC_SYNTHETIC;

  protected final String name;
  protected final Place place;
  private final ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);

  protected GeneratedClass(String name, Place place) {
    this.name = name;
    this.place = place;
    // The last version whose verifier needs no stack map frames.
    writer.visit(Opcodes.V1_5, Opcodes.ACC_FINAL | Opcodes.ACC_SYNTHETIC, name, null, OBJECT.getInternalName(), null);
  }

  public final byte[] classFile() {
    return writer.toByteArray();
  }

  protected final void constant(String field, Class<?> type) {
    writer.visitField(STATIC | Opcodes.ACC_FINAL, field, Type.getDescriptor(type), null, null);
  }

  protected final MethodVisitor method(String method, String descriptor) {
    return writer.visitMethod(STATIC, method, descriptor, null, null);
  }

  protected final void access(MethodVisitor code, int opcode, String field, Class<?> type) {
    code.visitFieldInsn(opcode, name, field, Type.getDescriptor(type));
  }

  protected final void loadArguments(MethodVisitor code) {
    int slot = 0;
    for (Type type : place.types) {
      code.visitVarInsn(type.getOpcode(Opcodes.ILOAD), slot);
      slot += type.getSize();
    }
  }

  /** Passes the arguments to the method handle in a field. */
  protected final void invoke(MethodVisitor code, String field, Type result) {
    access(code, Opcodes.GETSTATIC, field, MethodHandle.class);
    loadArguments(code);
    code.visitMethodInsn(Opcodes.INVOKEVIRTUAL, HANDLE, "invokeExact", place.descriptor(result), false);
  }

  protected static void end(MethodVisitor code, int lastInstruction) {
    code.visitInsn(lastInstruction);
    code.visitMaxs(0, 0);
  }
}
