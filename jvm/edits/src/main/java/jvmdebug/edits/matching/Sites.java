package jvmdebug.edits.matching;

import java.util.HashSet;
import java.util.Set;
import jvmdebug.edits.model.Code;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** Walks the code of a class in the order of its source: that of a lambda comes where the lambda stands. */
final class Sites {

  private Sites() {}

  interface Visitor {
    /** {@code maker} has the instruction. It is {@code written}, or a lambda in it. */
    void visit(MethodNode written, MethodNode maker, AbstractInsnNode instruction);
  }

  static void walk(ClassNode owner, Visitor visitor) {
    Set<MethodNode> seen = new HashSet<>();
    for (MethodNode method : owner.methods) if (!Code.isLambda(method)) walk(owner, method, method, seen, visitor);
  }

  private static void walk(
    ClassNode owner,
    MethodNode written,
    MethodNode maker,
    Set<MethodNode> seen,
    Visitor visitor
  ) {
    for (AbstractInsnNode each : maker.instructions) {
      visitor.visit(written, maker, each);
      MethodNode lambda = Piece.lambdaMadeBy(each, owner);
      if (lambda != null && seen.add(lambda)) walk(owner, written, lambda, seen, visitor);
    }
  }
}
