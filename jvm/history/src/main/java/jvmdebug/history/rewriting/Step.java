package jvmdebug.history.rewriting;

import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/** One instruction of a method as it was compiled, with what is known before it runs. */
final class Step {

  final AbstractInsnNode node;
  final List<LineNumberNode> lineEntries = new ArrayList<>(0);
  /** For a handler, the blocks that lead to it and cover it too. */
  final List<TryCatchBlockNode> ownGuards = new ArrayList<>(0);
  /** Directly before a {@code new}, whose object the frames name by it. */
  LabelNode ownLabel;
  Step previous;
  Step next;
  int line = -1;
  int stackSize;
  /** As the verifier has them, with two entries for a wide value. Only for a constructor's call and a field's write. */
  List<Object> locals;
  List<Object> stack;

  /** A line may begin here: it has an entry, or can be jumped to from another. */
  boolean startsLine;
  boolean startsHandler;
  boolean startsCatch;
  /** No call may be put before it. An exception there would loop, or leave a monitor held and the method uncompiled. */
  boolean isQuiet;
  /** An agent or an edit has put it before the method's own code, where no variable is in scope. */
  boolean isForeign;
  /** It puts aside an object whose constructor has yet to run, which no method may be given. */
  boolean storesUnmade;
  /** It belongs to a string concatenation, whose builder no variable ever has. */
  boolean isConcatenation;
  /** The index of the site whose code it is in. */
  int site;
  boolean hasSite;

  Step(AbstractInsnNode node) {
    this.node = node;
  }

  int opcode() {
    return node.getOpcode();
  }
}
