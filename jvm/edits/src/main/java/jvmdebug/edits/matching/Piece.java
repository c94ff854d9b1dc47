package jvmdebug.edits.matching;

import static org.objectweb.asm.Opcodes.ACONST_NULL;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.CHECKCAST;
import static org.objectweb.asm.Opcodes.GETFIELD;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.IADD;
import static org.objectweb.asm.Opcodes.IRETURN;
import static org.objectweb.asm.Opcodes.PUTFIELD;
import static org.objectweb.asm.Opcodes.PUTSTATIC;
import static org.objectweb.asm.Opcodes.RETURN;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.Tokens;
import org.objectweb.asm.Handle;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Something that the compiler numbers, such as a lambda or an anonymous class, told by all but its number. */
final class Piece<T> {

  private static final int NEIGHBOURS = 6;

  final T node;
  /** What it implements. Only pieces of one kind can be versions of each other. */
  final String kind;
  /** The name of the method in which it is written. */
  String method = "";
  /** What its object is given to, and with what. */
  String use = "";
  final StringBuilder body = new StringBuilder();
  /** The parts of the body that tell what it does. */
  final List<String> words = new ArrayList<>();

  Piece(T node, String kind) {
    this.node = node;
    this.kind = Tokens.unnumbered(kind);
  }

  /** The object is made by the instructions from {@code first} to {@code last} of {@code maker}. */
  void standsAt(MethodNode written, MethodNode maker, AbstractInsnNode first, AbstractInsnNode last) {
    method = written.name;
    StringBuilder text = new StringBuilder();
    AbstractInsnNode before = Code.previous(first);
    for (int count = 0; count < NEIGHBOURS && before != null && isOperand(before); count++) {
      text.append(Tokens.of(before, maker)).append('\n');
      before = Code.previous(before);
    }
    AbstractInsnNode after = Code.next(last);
    while (after != null && !isUse(after)) after = Code.next(after);
    use = Tokens.unnumbered(after == null ? text.toString() : text + Tokens.of(after, maker));
  }

  /** The lambdas in the code count as part of it. */
  void read(ClassNode owner, MethodNode code) {
    for (AbstractInsnNode each : code.instructions) {
      if (each.getOpcode() < 0) continue;
      MethodNode inner = lambdaMadeBy(each, owner);
      if (inner != null && inner != code) {
        read(owner, inner);
        continue;
      }
      boolean isText =
        each instanceof LdcInsnNode || (each instanceof InvokeDynamicInsnNode && Code.targetOf(each) == null);
      String token = isText ? Tokens.of(each, code) : Tokens.unnumbered(Tokens.of(each, code));
      body.append(token).append('\n');
      if (isText) words.addAll(Arrays.asList(Tokens.operandOf(each, code).split("[\\s\\p{Cntrl}]+")));
      else if (isTelling(each)) words.add(token);
    }
  }

  /** From 0 for nothing in common to 1. */
  double likeness(Piece<?> other) {
    List<String> left = new ArrayList<>(other.words);
    int shared = 0;
    for (String word : words) if (left.remove(word)) shared++;
    return shared == 0 ? 0 : (2.0 * shared) / (words.size() + other.words.size());
  }

  static MethodNode lambdaMadeBy(AbstractInsnNode instruction, ClassNode owner) {
    Handle target = Code.targetOf(instruction);
    if (target == null || !target.getOwner().equals(owner.name)) return null;
    MethodNode method = Code.method(owner, target.getName(), target.getDesc());
    return method != null && Code.isLambda(method) ? method : null;
  }

  private static boolean isOperand(AbstractInsnNode each) {
    int opcode = each.getOpcode();
    return (opcode >= ACONST_NULL && opcode <= ALOAD) || opcode == GETFIELD || opcode == GETSTATIC;
  }

  private static boolean isUse(AbstractInsnNode each) {
    int opcode = each.getOpcode();
    return (
      each instanceof MethodInsnNode ||
      opcode == ASTORE ||
      opcode == PUTFIELD ||
      opcode == PUTSTATIC ||
      isReturn(opcode)
    );
  }

  /** What nearly all code has would make any two pieces look alike. */
  private static boolean isTelling(AbstractInsnNode each) {
    int opcode = each.getOpcode();
    if (each instanceof MethodInsnNode) {
      MethodInsnNode call = (MethodInsnNode) each;
      return !call.owner.matches("java/lang/(Object|StringBuilder|Integer|Long|Double|Boolean)");
    }
    boolean isPlumbing = (opcode > ALOAD && opcode < IADD) || opcode == CHECKCAST || isReturn(opcode);
    return !(each instanceof VarInsnNode) && !isPlumbing;
  }

  private static boolean isReturn(int opcode) {
    return opcode >= IRETURN && opcode <= RETURN;
  }
}
