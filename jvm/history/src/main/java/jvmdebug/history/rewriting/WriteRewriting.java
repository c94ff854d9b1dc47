package jvmdebug.history.rewriting;

import static jvmdebug.history.rewriting.Run.OBJECT;

import java.util.ArrayList;
import java.util.List;
import jvmdebug.history.Fields;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;

/** Makes the code before a write to a field or an element. The holder stays on the stack, for the JVM's message about a null. */
final class WriteRewriting {

  /** By the instruction that stores: the array as its hook takes it, and the value. */
  private static final String[] ARRAYS = {
    "[I",
    "[J",
    "[F",
    "[D",
    "[Ljava/lang/Object;",
    "Ljava/lang/Object;",
    "[C",
    "[S",
  };
  private static final Type[] VALUES = {
    Type.INT_TYPE,
    Type.LONG_TYPE,
    Type.FLOAT_TYPE,
    Type.DOUBLE_TYPE,
    OBJECT,
    Type.INT_TYPE,
    Type.INT_TYPE,
    Type.INT_TYPE,
  };

  private WriteRewriting() {}

  static void element(Step step, Run run) {
    int kind = step.opcode() - Opcodes.IASTORE;
    Type type = VALUES[kind];
    int slot = run.firstFreeSlot();
    run.store(type, slot).op(Opcodes.DUP2).load(type, slot);
    run.hook("element", ARRAYS[kind] + "I" + Run.onStack(type)).load(type, slot);
  }

  static void staticField(Step step, Run run) {
    FieldInsnNode field = (FieldInsnNode) step.node;
    Type type = Type.getType(field.desc);
    run
      .dup(type)
      .store(type, run.firstFreeSlot())
      .add(new LdcInsnNode(Type.getObjectType(field.owner)));
    note(field, Opcodes.GETSTATIC, run);
  }

  /** No method may be given the object before its superclass's constructor has run. */
  static boolean isEarly(Step step) {
    int valueSize = Type.getType(((FieldInsnNode) step.node).desc).getSize();
    return step.stack.get(step.stackSize - valueSize - 1) == Opcodes.UNINITIALIZED_THIS;
  }

  static void instanceField(Step step, Run run, Frames frames) {
    FieldInsnNode field = (FieldInsnNode) step.node;
    Type type = Type.getType(field.desc);
    LabelNode noted = new LabelNode();
    run.store(type, run.firstFreeSlot()).dup(OBJECT).add(new JumpInsnNode(Opcodes.IFNULL, noted));
    note(field, Opcodes.GETFIELD, run.dup(OBJECT).dup(OBJECT));

    List<Object> stack = frames.compact(step.stack);
    List<Object> locals = new ArrayList<>(frames.withOwn(frames.compact(step.locals)));
    locals.add(stack.remove(stack.size() - 1));
    run.add(noted).add(new FrameNode(Opcodes.F_NEW, locals.size(), locals.toArray(), stack.size(), stack.toArray()));
    run.load(type, run.firstFreeSlot());
  }

  private static void note(FieldInsnNode field, int read, Run run) {
    Type type = Type.getType(field.desc);
    run.add(new FieldInsnNode(read, field.owner, field.name, field.desc)).load(type, run.firstFreeSlot());
    run
      .number(Fields.id(field.name))
      .hook("field", OBJECT.getDescriptor() + Run.onStack(type) + Run.onStack(type) + "I");
  }
}
