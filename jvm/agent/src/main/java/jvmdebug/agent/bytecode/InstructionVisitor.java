package jvmdebug.agent.bytecode;

import org.objectweb.asm.Handle;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Has one method for instructions of all kinds, which is called before each is passed on. */
abstract class InstructionVisitor extends MethodVisitor {

  /** The number of the instruction that comes next. */
  protected int next;

  InstructionVisitor(MethodVisitor delegate) {
    super(Opcodes.ASM9, delegate);
  }

  /** The operands leave out where it jumps to. */
  protected abstract void before(int opcode, Object... operands);

  private void count(int opcode, Object... operands) {
    before(opcode, operands);
    next++;
  }

  @Override
  public void visitInsn(int opcode) {
    count(opcode);
    super.visitInsn(opcode);
  }

  @Override
  public void visitIntInsn(int opcode, int operand) {
    count(opcode, operand);
    super.visitIntInsn(opcode, operand);
  }

  @Override
  public void visitVarInsn(int opcode, int slot) {
    count(opcode, slot);
    super.visitVarInsn(opcode, slot);
  }

  @Override
  public void visitTypeInsn(int opcode, String type) {
    count(opcode, type);
    super.visitTypeInsn(opcode, type);
  }

  @Override
  public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
    count(opcode, owner, name, descriptor);
    super.visitFieldInsn(opcode, owner, name, descriptor);
  }

  @Override
  public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean isInterface) {
    count(opcode, owner, name, descriptor);
    super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
  }

  @Override
  public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... arguments) {
    count(Opcodes.INVOKEDYNAMIC, name, descriptor, arguments);
    super.visitInvokeDynamicInsn(name, descriptor, bootstrap, arguments);
  }

  @Override
  public void visitJumpInsn(int opcode, Label label) {
    count(opcode);
    super.visitJumpInsn(opcode, label);
  }

  @Override
  public void visitLdcInsn(Object value) {
    count(Opcodes.LDC, value);
    super.visitLdcInsn(value);
  }

  @Override
  public void visitIincInsn(int slot, int increment) {
    count(Opcodes.IINC, slot, increment);
    super.visitIincInsn(slot, increment);
  }

  @Override
  public void visitTableSwitchInsn(int min, int max, Label otherwise, Label... labels) {
    count(Opcodes.TABLESWITCH, min, max);
    super.visitTableSwitchInsn(min, max, otherwise, labels);
  }

  @Override
  public void visitLookupSwitchInsn(Label otherwise, int[] keys, Label[] labels) {
    count(Opcodes.LOOKUPSWITCH, (Object) keys);
    super.visitLookupSwitchInsn(otherwise, keys, labels);
  }

  @Override
  public void visitMultiANewArrayInsn(String descriptor, int dimensions) {
    count(Opcodes.MULTIANEWARRAY, descriptor, dimensions);
    super.visitMultiANewArrayInsn(descriptor, dimensions);
  }
}
