package jvmdebug.history.rewriting;

import static jvmdebug.history.rewriting.Run.OBJECT;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import jvmdebug.history.Unwinding;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Puts hooks into a method's handlers, and adds one for the exceptions that leave it. */
final class HandlerRewriting {

  private static final String THROWABLE = "java/lang/Throwable";

  private final MethodNode method;
  private final InsnList code;
  private final Survey survey;
  private final Frames frames;
  private final int strandSlot;
  private final List<AbstractInsnNode> hookStarts = new ArrayList<>();

  HandlerRewriting(MethodNode method, Survey survey, Frames frames, int strandSlot) {
    this.method = method;
    this.code = method.instructions;
    this.survey = survey;
    this.frames = frames;
    this.strandSlot = strandSlot;
  }

  private Run newRun() {
    return new Run(method, strandSlot);
  }

  void note(Step handler, BitSet shownSlots) {
    Run run = newRun();
    int slot = handler.opcode() == Opcodes.ASTORE ? ((VarInsnNode) handler.node).var : -1;
    if (slot >= 0) run.load(OBJECT, slot);
    else run.op(handler.isQuiet ? Opcodes.ACONST_NULL : Opcodes.DUP);
    run
      .number(handler.startsCatch ? 1 : 0)
      .depth()
      .hook("caught", "L" + THROWABLE + ";ZI");
    if (slot >= 0 && shownSlots.get(slot)) run.load(OBJECT, slot).noteLocal(OBJECT, slot);
    InsnList noted = run.marked(Run.MARK);
    hookStarts.add(noted.getFirst());
    if (!handler.isQuiet) {
      code.insertBefore(handler.node, noted);
      return;
    }
    Step last = handler;
    while (last.next != null && last.next.isQuiet && !last.next.startsHandler) last = last.next;
    // Before the labels of the next instruction, which may be reached in other ways too.
    LabelNode end = new LabelNode();
    noted.insert(end);
    if (last == handler) survey.startVariableAt(end, handler, slot);
    code.insert(last.node, noted);
    for (TryCatchBlockNode block : handler.ownGuards) block.end = end;
  }

  /** A call that throws has left these as they were. */
  void clear(BitSet slots) {
    for (AbstractInsnNode start : hookStarts) code.insert(start, newRun().clear(slots).unmarked());
  }

  /** Without this, a frame whose exception a library catches would seem to be running still. */
  void catchAll(LabelNode start, LabelNode end) {
    if (survey.superCall == null) {
      addHandler(start, end, Collections.emptyList());
      return;
    }
    // The verifier lets no handler cover the call itself.
    LabelNode beforeSuper = new LabelNode();
    LabelNode afterSuper = new LabelNode();
    code.insertBefore(survey.superCall.node, beforeSuper);
    code.insert(survey.superCall.node, afterSuper);
    addHandler(start, beforeSuper, Collections.singletonList(Opcodes.UNINITIALIZED_THIS));
    addHandler(afterSuper, end, Collections.emptyList());
  }

  private void addHandler(LabelNode start, LabelNode end, List<Object> known) {
    LabelNode handler = new LabelNode();
    List<Object> locals = frames.withOwn(known);
    Run run = newRun().add(handler);
    run.add(new FrameNode(Opcodes.F_NEW, locals.size(), locals.toArray(), 1, new Object[] { THROWABLE }));
    run
      .depth()
      .call(Type.getInternalName(Unwinding.class), "unwind", "L" + THROWABLE + ";I", "L" + THROWABLE + ";")
      .op(Opcodes.ATHROW);
    code.add(run.marked(Run.UNWIND));
    method.tryCatchBlocks.add(new TryCatchBlockNode(start, end, handler, null));
  }
}
