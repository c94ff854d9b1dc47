package jvmdebug.history.rewriting;

import static jvmdebug.history.rewriting.Run.OBJECT;

import jvmdebug.history.Words;
import jvmdebug.history.values.Change;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/** Makes the code around one call that leaves the recording. */
final class CallRewriting {

  private static final String O = OBJECT.getDescriptor();

  private final Step step;
  private final MethodInsnNode call;
  private final Type[] parameters;
  private final Run before;
  private final Run after;
  private final int receiverSlot;
  private final int sizeSlot;
  private final int resultSlot;
  private final int[] slots;

  CallRewriting(Step step, Run before, Run after) {
    this.step = step;
    this.call = (MethodInsnNode) step.node;
    this.parameters = Type.getArgumentTypes(call.desc);
    this.before = before;
    this.after = after;
    this.receiverSlot = before.firstFreeSlot();
    this.sizeSlot = receiverSlot + 1;
    // For an atomic, the size is its old number, which takes two.
    this.resultSlot = receiverSlot + 3;
    this.slots = new int[parameters.length];
    for (int at = 0; at < slots.length; at++) slots[at] =
      at == 0 ? resultSlot + 1 : slots[at - 1] + parameters[at - 1].getSize();
  }

  /** {@code followsViews} if the method changes any collection, and so may do that through a view. */
  void run(boolean followsViews) {
    int change = Callees.changeOf(call);
    // An entry may be changed in any method.
    boolean isView = (followsViews || call.name.equals("entrySet")) && Callees.makesView(call);
    boolean isAtomic = Callees.changesAtomic(call);
    boolean isAmended = Callees.amendsException(call);
    if (change != Callees.NONE || isView || isAtomic || isAmended || hasWatchedArgument()) {
      // The receiver stays on the stack, where the JVM's message about a null finds its name.
      for (int at = slots.length - 1; at >= 0; at--) before.store(parameters[at], slots[at]);
      if (isView) before.dup(OBJECT).valueHook("view", O, "V");
      if (change != Callees.NONE) watchReceiver(change);
      if (isAtomic) watchAtomic();
      if (isAmended) before.dup(OBJECT).valueHook("overwritten", O, "V");
      for (int at = 0; at < slots.length; at++) watchArgument(at);
      for (int at = 0; at < slots.length; at++) before.load(parameters[at], slots[at]);
    }
    watchResult();
  }

  private boolean hasWatchedArgument() {
    for (int at = 0; at < slots.length; at++) {
      if (fateOf(at) != Callees.NONE || Callees.mayChange(call, parameters[at])) return true;
      if (Callees.mayKeep(call, parameters[at])) return true;
    }
    return false;
  }

  /** No variable has an array of variable arguments. */
  private int fateOf(int at) {
    AbstractInsnNode previous = realNeighbor(false);
    int opcode = previous == null ? Opcodes.NOP : previous.getOpcode();
    boolean isLiteral = opcode == Opcodes.ANEWARRAY || (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE);
    return isLiteral && at == slots.length - 1 ? Callees.NONE : Callees.fateOf(call, parameters, at);
  }

  private AbstractInsnNode realNeighbor(boolean isNext) {
    Step neighbor = isNext ? step.next : step.previous;
    return neighbor == null ? null : neighbor.node;
  }

  private void watchReceiver(int change) {
    before.dup(OBJECT).store(OBJECT, receiverSlot).load(OBJECT, receiverSlot).number(change);
    before.valueHook("before", O + "I", "I").store(Type.INT_TYPE, sizeSlot);
    boolean isComputed = change != Change.OTHER && Callees.givesNewValue(call);
    if (isComputed) after.dup(OBJECT).store(OBJECT, resultSlot);
    boolean hasIndex = change == Change.INSERT || change == Change.SET || change == Change.REMOVE_AT;
    after.load(OBJECT, receiverSlot);
    loadOperand(hasIndex ? 1 : 0);
    if (isComputed) after.load(OBJECT, resultSlot);
    else loadOperand(hasIndex ? 2 : 1);
    if (hasIndex) after.load(Type.INT_TYPE, slots[0]);
    else after.number(0);
    after
      .number(change)
      .load(Type.INT_TYPE, sizeSlot)
      .valueHook("after", O + O + O + "III", "V");
  }

  private void watchAtomic() {
    before.dup(OBJECT).store(OBJECT, receiverSlot);
    before.dup(OBJECT).valueHook("bitsIn", O, "J").store(Type.LONG_TYPE, sizeSlot);
    before.dup(OBJECT).valueHook("objectIn", O, O).store(OBJECT, resultSlot);
    after.load(OBJECT, receiverSlot).load(Type.LONG_TYPE, sizeSlot).load(OBJECT, resultSlot);
    after.valueHook("afterAtomic", O + "J" + O, "V");
  }

  private void loadOperand(int at) {
    if (at < slots.length && parameters[at].equals(OBJECT)) after.load(OBJECT, slots[at]);
    else after.op(Opcodes.ACONST_NULL);
  }

  private void watchArgument(int at) {
    int fate = fateOf(at);
    if (fate != Callees.NONE) before
      .load(OBJECT, slots[at])
      .number(fate)
      .valueHook("pass", O + "I", "V");
    if (fate == Words.LENT) after
      .load(OBJECT, slots[at])
      .number(Words.GIVEN_BACK)
      .valueHook("pass", O + "I", "V");
    if (Callees.mayKeep(call, parameters[at])) before
      .load(OBJECT, slots[at])
      .number(0)
      .valueHook("share", O + "Z", "V");
    if (!Callees.mayChange(call, parameters[at])) return;
    before.load(OBJECT, slots[at]).valueHook("seeFirst", O, "V");
    after.load(OBJECT, slots[at]).valueHook("see", O, "V");
  }

  private void watchResult() {
    if (call.name.equals("<init>")) {
      int receiver = Survey.receiverOf(step);
      boolean isKept = receiver > 0 && step.stack.get(receiver - 1) == step.stack.get(receiver);
      if (isKept && Callees.isContainer(call.owner)) after.dup(OBJECT).valueHook("see", O, "V");
      if (isKept && Callees.isAtomic(call.owner)) after.dup(OBJECT).valueHook("madeAtomic", O, "V");
      return;
    }
    Type result = Type.getReturnType(call.desc);
    AbstractInsnNode next = realNeighbor(true);
    if (result.getSort() == Type.OBJECT && next != null && next.getOpcode() == Opcodes.CHECKCAST) {
      result = Type.getObjectType(((TypeInsnNode) next).desc);
    }
    if (result.getSort() == Type.ARRAY && Callees.keepsResult(call)) {
      after
        .dup(OBJECT)
        .number(Words.GIVEN_AWAY)
        .valueHook("pass", O + "I", "V");
    }
    // The list changes with the array.
    boolean isBacked = call.name.equals("asList") && slots.length == 1 && fateOf(0) == Words.GIVEN_AWAY;
    if (isBacked && result.getSort() == Type.OBJECT) after
      .dup(OBJECT)
      .number(1)
      .valueHook("share", O + "Z", "V");
    // One that comes out of another is not new, and may be taken out very often.
    if (Callees.mayBeContainer(result) && !Callees.isOnContainer(call)) after.dup(OBJECT).valueHook("see", O, "V");
  }
}
