package jvmdebug.history.rewriting;

import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/** What the table of variables tells the debugger besides the {@link Run runs}. src/java/classfile/recordedCode.ts reads it. */
final class Tables {

  /** With a number after each, the range and the start of a handler of the method's own. */
  private static final String TRY = "$recording$try";
  private static final String CATCH = "$recording$catch";
  /** The method had no table. */
  private static final String UNNAMED = "$recording$unnamed";

  private final MethodNode method;
  private final int ownSlot;

  /** No debugger reads {@code ownSlot}. */
  Tables(MethodNode method, int ownSlot) {
    this.method = method;
    this.ownSlot = ownSlot;
  }

  /** JDWP names only an exception's first handler, which is now mostly the added one. */
  void addHandlers() {
    int number = 0;
    for (TryCatchBlockNode block : method.tryCatchBlocks) {
      String caught = block.type == null ? "java/lang/Throwable" : block.type;
      add(TRY + number, "L" + caught + ";", block.start, block.end, ownSlot);
      add(CATCH + number++, "I", block.handler, block.handler, ownSlot);
    }
  }

  /** Once there is a table, the JVM reads no slot that it leaves out. The names are those in its messages about a null. */
  void addArguments(String className, LabelNode start, LabelNode end) {
    add(UNNAMED, "I", start, start, ownSlot);
    int slot = 0;
    if ((method.access & Opcodes.ACC_STATIC) == 0) add("this", "L" + className + ";", start, end, slot++);
    int number = 1;
    for (Type parameter : Type.getArgumentTypes(method.desc)) {
      add(
        isAssigned(slot) ? "<local" + slot + ">" : "<parameter" + number + ">",
        parameter.getDescriptor(),
        start,
        end,
        slot
      );
      slot += parameter.getSize();
      number++;
    }
  }

  private boolean isAssigned(int slot) {
    for (AbstractInsnNode node : method.instructions) {
      boolean isStore = node.getOpcode() >= Opcodes.ISTORE && node.getOpcode() <= Opcodes.ASTORE;
      if (isStore && ((VarInsnNode) node).var == slot) return true;
    }
    return false;
  }

  private void add(String name, String descriptor, LabelNode start, LabelNode end, int slot) {
    method.localVariables.add(new LocalVariableNode(name, descriptor, null, start, end, slot));
  }
}
