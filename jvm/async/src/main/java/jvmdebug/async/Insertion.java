package jvmdebug.async;

import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Puts one point's calls into a method. They take no branch and keep no variable, so its own frames stay true. */
final class Insertion extends MethodVisitor {

  private static final String HOOKS = Hooks.class.getName().replace('.', '/');
  private static final String OPENING = "(Ljava/lang/Object;Ljava/lang/Object;I)V";
  private static final String BOOLEAN = "java/lang/Boolean";
  private static final int OPENING_ARGUMENTS = 3;

  private final int row;
  private final Point point;
  private final boolean isConstructor;
  private final boolean hasFrames;
  private final Label body = new Label();
  /** The start of a call that stands before the method's own code, until it has been given that code's line. */
  private Label prologue;

  Insertion(MethodVisitor next, int row, boolean isConstructor, boolean hasFrames) {
    super(Opcodes.ASM9, next);
    this.row = row;
    this.point = Points.ALL[row];
    this.isConstructor = isConstructor;
    this.hasFrames = hasFrames;
  }

  @Override
  public void visitCode() {
    super.visitCode();
    if (point.call == null && point.hook != null && !isConstructor && !point.isGivenResult) {
      super.visitLabel((prologue = new Label()));
      open(false);
    }
    super.visitLabel(body);
  }

  @Override
  public void visitLineNumber(int line, Label start) {
    if (prologue != null) super.visitLineNumber(line, prologue);
    prologue = null;
    super.visitLineNumber(line, start);
  }

  @Override
  public void visitInsn(int opcode) {
    if (point.call == null && opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN) {
      if (isConstructor || point.isGivenResult) open(opcode == Opcodes.IRETURN);
      close();
    }
    super.visitInsn(opcode);
  }

  @Override
  public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
    boolean isWanted = point.call != null && point.call.equals(owner + "." + name + descriptor);
    if (isWanted && !point.isGivenResult) open(false);
    super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
    if (isWanted && point.isGivenResult) open(false);
    if (isWanted) close();
  }

  @Override
  public void visitMaxs(int maxStack, int maxLocals) {
    boolean needsFinally = point.call == null && point.hook != null && point.closingHook != null;
    if (needsFinally) closeOnException(maxLocals);
    super.visitMaxs(maxStack + OPENING_ARGUMENTS, needsFinally ? maxLocals + 1 : maxLocals);
  }

  /** In the shape of a compiler's `finally`, which the debugger knows not to be a catch. */
  private void closeOnException(int freeSlot) {
    Label handler = new Label();
    super.visitLabel(handler);
    super.visitTryCatchBlock(body, handler, handler, null);
    if (hasFrames) super.visitFrame(Opcodes.F_FULL, 0, new Object[0], 1, new Object[] { "java/lang/Throwable" });
    super.visitVarInsn(Opcodes.ASTORE, freeSlot);
    close();
    super.visitVarInsn(Opcodes.ALOAD, freeSlot);
    super.visitInsn(Opcodes.ATHROW);
  }

  private void open(boolean isGivenBoolean) {
    if (point.hook == null) return;
    if (point.task == null) super.visitInsn(Opcodes.DUP);
    else point.task.load(mv);
    if (isGivenBoolean) super.visitMethodInsn(Opcodes.INVOKESTATIC, BOOLEAN, "valueOf", "(Z)L" + BOOLEAN + ";", false);
    if (point.other == null) super.visitInsn(Opcodes.ACONST_NULL);
    else point.other.load(mv);
    super.visitIntInsn(Opcodes.SIPUSH, row);
    super.visitMethodInsn(Opcodes.INVOKESTATIC, HOOKS, point.hook, OPENING, false);
  }

  private void close() {
    if (point.closingHook != null) super.visitMethodInsn(Opcodes.INVOKESTATIC, HOOKS, point.closingHook, "()V", false);
  }
}
