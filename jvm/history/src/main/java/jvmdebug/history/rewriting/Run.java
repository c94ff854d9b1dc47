package jvmdebug.history.rewriting;

import java.util.BitSet;
import jvmdebug.history.Hooks;
import jvmdebug.history.Strand;
import jvmdebug.history.values.ValueHooks;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * A stretch of added instructions. Each has an entry in the table of variables, from which the debugger knows to look past
 * it, also after other agents have moved it. src/java/classfile/recordedCode.ts reads them.
 */
final class Run {

  /** Alone, for a run between two instructions. With the first site after it, for the one at the method's entry. */
  static final String MARK = "$recorded";
  /** It notes a line, whose site is the next of the method's. */
  static final String LINE = MARK + "$line";
  /** With the {@code nop} before it, it counts as the start of the next instruction, so that a thread stops before both. */
  static final String PREFIX = MARK + "$prefix";

  /** The handler that notes an exception as it leaves the frame. */
  static final String UNWIND = MARK + "$unwind";

  static final String HOOKS = Type.getInternalName(Hooks.class);
  static final String STRAND = Type.getInternalName(Strand.class);
  static final Type OBJECT = Type.getType(Object.class);
  private static final String VALUE_HOOKS = Type.getInternalName(ValueHooks.class);

  /** The free slots in which it has put an object. */
  final BitSet heldSlots = new BitSet();

  private final InsnList code = new InsnList();
  private final MethodNode method;
  private final int strandSlot;

  /** The slot after the strand's has the frame's depth, and those after that are free. */
  Run(MethodNode method, int strandSlot) {
    this.method = method;
    this.strandSlot = strandSlot;
  }

  int firstFreeSlot() {
    return strandSlot + 2;
  }

  boolean isEmpty() {
    return code.size() == 0;
  }

  Run add(AbstractInsnNode node) {
    code.add(node);
    return this;
  }

  Run op(int opcode) {
    return add(new InsnNode(opcode));
  }

  Run dup(Type type) {
    return op(type.getSize() == 2 ? Opcodes.DUP2 : Opcodes.DUP);
  }

  Run load(Type type, int slot) {
    return add(new VarInsnNode(type.getOpcode(Opcodes.ILOAD), slot));
  }

  Run store(Type type, int slot) {
    method.maxLocals = Math.max(method.maxLocals, slot + type.getSize());
    if (slot >= firstFreeSlot() && type.getSort() >= Type.ARRAY) heldSlots.set(slot);
    return add(new VarInsnNode(type.getOpcode(Opcodes.ISTORE), slot));
  }

  /** Under a debugger, the JVM keeps alive what any slot has, also once the program has let go of it. */
  Run clear(BitSet slots) {
    for (int slot = slots.nextSetBit(0); slot >= 0; slot = slots.nextSetBit(slot + 1)) {
      op(Opcodes.ACONST_NULL).add(new VarInsnNode(Opcodes.ASTORE, slot));
    }
    return this;
  }

  InsnList unmarked() {
    return code;
  }

  Run number(int value) {
    if (value >= -1 && value <= 5) return op(Opcodes.ICONST_0 + value);
    if (value != (short) value) return add(new LdcInsnNode(value));
    return add(new IntInsnNode(value == (byte) value ? Opcodes.BIPUSH : Opcodes.SIPUSH, value));
  }

  Run depth() {
    return load(Type.INT_TYPE, strandSlot + 1);
  }

  /** The strand is the last argument, and is not among {@code parameters}. */
  Run hook(String name, String parameters) {
    return call(HOOKS, name, parameters, "V");
  }

  Run valueHook(String name, String parameters, String result) {
    return call(VALUE_HOOKS, name, parameters, result);
  }

  Run call(String owner, String name, String parameters, String result) {
    String descriptor = "(" + parameters + "L" + STRAND + ";)" + result;
    return load(OBJECT, strandSlot).add(new MethodInsnNode(Opcodes.INVOKESTATIC, owner, name, descriptor, false));
  }

  /** Notes the value on the stack as that of the slot. */
  Run noteLocal(Type type, int slot) {
    return number(slot).hook("local", onStack(type) + "I");
  }

  /** The descriptor under which a hook takes such a value. */
  static String onStack(Type type) {
    if (type.getSort() >= Type.ARRAY) return OBJECT.getDescriptor();
    return type.getSort() <= Type.INT ? "I" : type.getDescriptor();
  }

  InsnList marked(String mark) {
    if (isEmpty()) return code;
    LabelNode start = new LabelNode();
    LabelNode end = new LabelNode();
    code.insert(start);
    code.add(end);
    if (mark.equals(PREFIX)) code.insert(new InsnNode(Opcodes.NOP));
    method.localVariables.add(new LocalVariableNode(mark, "I", null, start, end, strandSlot + 1));
    return code;
  }
}
