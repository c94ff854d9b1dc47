package jvmdebug.async;

import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** An object that a hook is given: a local variable, or what a getter gives for it. */
final class Operand {

  static final Operand THIS = local(0);

  private final int slot;
  private final int opcode;
  private final String owner;
  private final String getter;
  private final String type;

  private Operand(int slot, int opcode, String owner, String getter, String type) {
    this.slot = slot;
    this.opcode = opcode;
    this.owner = owner;
    this.getter = getter;
    this.type = type;
  }

  static Operand local(int slot) {
    return new Operand(slot, Opcodes.NOP, null, null, null);
  }

  /** By that class's own getter, so that no override of the program's runs. */
  Operand own(String className, String name, String returned) {
    return new Operand(slot, Opcodes.INVOKESPECIAL, className, name, returned);
  }

  Operand asked(String interfaceName, String name, String returned) {
    return new Operand(slot, Opcodes.INVOKEINTERFACE, interfaceName, name, returned);
  }

  void load(MethodVisitor code) {
    code.visitVarInsn(Opcodes.ALOAD, slot);
    if (getter == null) return;
    code.visitMethodInsn(opcode, owner, getter, "()L" + type + ";", opcode == Opcodes.INVOKEINTERFACE);
  }
}
