package jvmdebug.edits.writing;

import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_PROTECTED;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACONST_NULL;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.CHECKCAST;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.GETFIELD;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.I2L;
import static org.objectweb.asm.Opcodes.ICONST_0;
import static org.objectweb.asm.Opcodes.ICONST_1;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.IRETURN;
import static org.objectweb.asm.Opcodes.L2I;
import static org.objectweb.asm.Opcodes.LCONST_0;
import static org.objectweb.asm.Opcodes.NEW;
import static org.objectweb.asm.Opcodes.PUTFIELD;
import static org.objectweb.asm.Opcodes.PUTSTATIC;
import static org.objectweb.asm.Opcodes.RETURN;

import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.Layout.Start;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/** Writes the subclass of {@code AddedField} for one field. Its static {@code get} and {@code set} replace each access. */
final class FieldClass {

  private static final String INSTANCE = "FIELD";
  private static final String ANY = "Ljava/lang/Object;";

  private final ClassNode node;
  private final String host;
  private final FieldNode field;
  private final Type type;
  private final boolean isStatic;
  private final boolean isPrimitive;
  private final String cell;

  FieldClass(ClassNode node, String host, FieldNode field, Support support) {
    this.node = node;
    this.host = host;
    this.field = field;
    type = Type.getType(field.desc);
    isStatic = Code.has(field.access, ACC_STATIC);
    isPrimitive = type.getSort() < Type.ARRAY;
    cell = support.nameOf("Cell", host);
    node.superName = support.nameOf("AddedField", host);
  }

  static String getter(String host, FieldNode field) {
    return "(" + receiver(host, field) + ")" + field.desc;
  }

  static String setter(String host, FieldNode field) {
    return "(" + receiver(host, field) + field.desc + ")V";
  }

  /** For a loaded field under a new name. Only the debugger calls these, once {@code References} has rewritten them. */
  static void writeRenamed(ClassNode node, String host, FieldNode field) {
    boolean isStatic = Code.has(field.access, ACC_STATIC);
    MethodNode code = (MethodNode) node.visitMethod(ACC_PUBLIC | ACC_STATIC, "get", getter(host, field), null, null);
    code.instructions.add(Code.loadArguments(code.desc, 0));
    code.visitFieldInsn(isStatic ? GETSTATIC : GETFIELD, host, field.name, field.desc);
    code.visitInsn(Type.getType(field.desc).getOpcode(IRETURN));
    code = (MethodNode) node.visitMethod(ACC_PUBLIC | ACC_STATIC, "set", setter(host, field), null, null);
    code.instructions.add(Code.loadArguments(code.desc, 0));
    code.visitFieldInsn(isStatic ? PUTSTATIC : PUTFIELD, host, field.name, field.desc);
    code.visitInsn(RETURN);
  }

  private static String receiver(String host, FieldNode field) {
    return Code.has(field.access, ACC_STATIC) ? "" : "L" + host + ";";
  }

  /** {@code initializer} may be null. */
  void write(Initializer initializer) {
    node.visitField(ACC_PRIVATE | ACC_STATIC | ACC_FINAL, INSTANCE, "L" + node.name + ";", null, null);
    writeCreation(initializer == null || initializer.start == Start.CONSTANT);
    writeStart(initializer);
    writeGetter();
    writeSetter();
  }

  private void writeCreation(boolean isConstant) {
    MethodNode code = method(ACC_PRIVATE, "<init>", "()V");
    code.visitVarInsn(ALOAD, 0);
    code.visitInsn(isConstant ? ICONST_1 : ICONST_0);
    code.visitMethodInsn(INVOKESPECIAL, node.superName, "<init>", "(Z)V", false);
    code.visitInsn(RETURN);
    code = method(ACC_STATIC, "<clinit>", "()V");
    code.visitTypeInsn(NEW, node.name);
    code.visitInsn(DUP);
    code.visitMethodInsn(INVOKESPECIAL, node.name, "<init>", "()V", false);
    code.visitFieldInsn(PUTSTATIC, node.name, INSTANCE, "L" + node.name + ";");
    code.visitInsn(RETURN);
  }

  private void writeStart(Initializer initializer) {
    MethodNode code = method(ACC_PROTECTED, "start", "(" + ANY + "L" + cell + ";)V");
    if (initializer != null) {
      MethodNode first = method(ACC_PRIVATE | ACC_STATIC, "first", getter(host, field));
      first.instructions.add(initializer.code);
      first.visitInsn(type.getOpcode(IRETURN));
      code.visitVarInsn(ALOAD, 2);
      if (!isStatic) {
        code.visitVarInsn(ALOAD, 1);
        code.visitTypeInsn(CHECKCAST, host);
      }
      code.visitMethodInsn(INVOKESTATIC, node.name, first.name, first.desc, false);
      if (isPrimitive) toBits(code);
      code.visitFieldInsn(PUTFIELD, cell, isPrimitive ? "bits" : "value", isPrimitive ? "J" : ANY);
    }
    code.visitInsn(RETURN);
  }

  private void writeGetter() {
    MethodNode code = accessor("get", getter(host, field));
    call(code, "read", ")L" + cell + ";");
    code.visitFieldInsn(GETFIELD, cell, isPrimitive ? "bits" : "value", isPrimitive ? "J" : ANY);
    if (isPrimitive) fromBits(code);
    else code.visitTypeInsn(CHECKCAST, type.getInternalName());
    code.visitInsn(type.getOpcode(IRETURN));
  }

  private void writeSetter() {
    MethodNode code = accessor("set", setter(host, field));
    if (!isPrimitive) code.visitInsn(LCONST_0);
    code.visitVarInsn(type.getOpcode(ILOAD), isStatic ? 0 : 1);
    if (isPrimitive) {
      toBits(code);
      code.visitInsn(ACONST_NULL);
    }
    call(code, "write", "J" + ANY + ")V");
    code.visitInsn(RETURN);
  }

  private MethodNode accessor(String name, String desc) {
    MethodNode code = method(ACC_PUBLIC | ACC_STATIC, name, desc);
    code.visitFieldInsn(GETSTATIC, node.name, INSTANCE, "L" + node.name + ";");
    if (isStatic) code.visitLdcInsn(Type.getObjectType(host));
    else code.visitVarInsn(ALOAD, 0);
    return code;
  }

  private void call(MethodNode code, String name, String rest) {
    String desc = "(" + (isStatic ? "Ljava/lang/Class;" : ANY) + rest;
    code.visitMethodInsn(INVOKEVIRTUAL, node.superName, isStatic ? name + "Static" : name, desc, false);
  }

  private void toBits(MethodNode code) {
    int sort = type.getSort();
    if (sort == Type.FLOAT) code.visitMethodInsn(INVOKESTATIC, "java/lang/Float", "floatToRawIntBits", "(F)I", false);
    if (sort == Type.DOUBLE) code.visitMethodInsn(
      INVOKESTATIC,
      "java/lang/Double",
      "doubleToRawLongBits",
      "(D)J",
      false
    );
    if (type.getSize() == 1) code.visitInsn(I2L);
  }

  private void fromBits(MethodNode code) {
    int sort = type.getSort();
    if (type.getSize() == 1) code.visitInsn(L2I);
    if (sort == Type.FLOAT) code.visitMethodInsn(INVOKESTATIC, "java/lang/Float", "intBitsToFloat", "(I)F", false);
    if (sort == Type.DOUBLE) code.visitMethodInsn(INVOKESTATIC, "java/lang/Double", "longBitsToDouble", "(J)D", false);
  }

  private MethodNode method(int access, String name, String desc) {
    return (MethodNode) node.visitMethod(access, name, desc, null, null);
  }
}
