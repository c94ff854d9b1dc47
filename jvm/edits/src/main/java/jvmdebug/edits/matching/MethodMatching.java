package jvmdebug.edits.matching;

import static org.objectweb.asm.Opcodes.ACC_INTERFACE;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.IRETURN;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.EditedClass;
import jvmdebug.edits.model.Layout;
import jvmdebug.edits.model.Tokens;
import jvmdebug.edits.model.Words;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Gives the lambdas of a class, and the accessors of Java 8, the names that the JVM has for them. */
public final class MethodMatching {

  private final EditedClass type;
  private final Consumer<String> notes;
  private final Set<String> taken = new HashSet<>();
  /** How many of each lambda's parameters are captured, with {@code this}. */
  private final Map<MethodNode, Integer> captures = new HashMap<>();

  public MethodMatching(EditedClass type, Consumer<String> notes) {
    this.type = type;
    this.notes = notes;
    for (MethodNode method : type.loaded.methods) taken.add(method.name);
    for (Layout.Method method : type.layout.methods.values()) taken.add(method.name);
  }

  /** The JVM's names by the compiler's, each with its descriptor. It also notes the forwards. */
  public Map<String, String> names() {
    List<Piece<MethodNode>> pieces = numberedIn(type.source);
    Pairing<MethodNode> pairing = new Pairing<>(numberedIn(type.before), pieces);
    Map<String, String> names = new HashMap<>();
    for (Piece<MethodNode> piece : pieces) {
      MethodNode next = piece.node;
      Piece<MethodNode> partner = pairing.partnerOf(piece);
      boolean isKept = partner != null && takesSame(partner.node, next);
      String name = isKept ? partner.node.name : freshName(next.name);
      names.put(next.name + next.desc, name);
      if (Code.isLambda(next)) type.layout.lambdaNames.put(name, next.name);
      if (partner == null || isKept || forward(partner.node, next, name)) continue;
      notes.accept(
        "Existing objects of a lambda in " +
          Words.of(type.name) +
          "." +
          piece.method +
          " keep their old code, since it now uses a variable that they did not capture."
      );
    }
    return names;
  }

  private String freshName(String compiled) {
    String name = compiled;
    for (int number = 0; !taken.add(name); number++) name = compiled.replaceAll("\\d+$", "") + number;
    return name;
  }

  private boolean takesSame(MethodNode old, MethodNode next) {
    if (!old.desc.equals(next.desc) || Code.has(old.access ^ next.access, ACC_STATIC)) return false;
    List<String> given = captured(old);
    return given.equals(captured(next)) || given.contains("") || captured(next).contains("");
  }

  /** Objects of the old lambda can run the new one if they have captured all that it uses. */
  private boolean forward(MethodNode old, MethodNode next, String name) {
    List<Type> given = parameters(old);
    List<Type> wanted = parameters(next);
    List<String> names = captured(next);
    if (names.contains("") || !Type.getReturnType(old.desc).equals(Type.getReturnType(next.desc))) return false;
    InsnList code = new InsnList();
    for (int at = 0; at < wanted.size(); at++) {
      int from = at < names.size() ? captured(old).indexOf(names.get(at)) : given.size() - wanted.size() + at;
      if (from < 0 || !given.get(from).equals(wanted.get(at))) return false;
      code.add(new VarInsnNode(wanted.get(at).getOpcode(ILOAD), slotOf(given, from)));
    }
    int opcode = Code.has(next.access, ACC_STATIC) ? INVOKESTATIC : INVOKESPECIAL;
    code.add(new MethodInsnNode(opcode, type.name, name, next.desc, Code.has(type.source.access, ACC_INTERFACE)));
    code.add(new InsnNode(Type.getReturnType(next.desc).getOpcode(IRETURN)));
    type.forwards.put(Code.key(old), code);
    return true;
  }

  /** Their names, which are empty without -g. */
  private List<String> captured(MethodNode method) {
    List<String> names = new ArrayList<>();
    AbstractInsnNode first = Code.next(method.instructions.getFirst());
    for (int at = 0; at < captures.getOrDefault(method, 0); at++) {
      names.add(Tokens.variable(method, first, slotOf(parameters(method), at)).replace("val$", ""));
    }
    return names;
  }

  private List<Type> parameters(MethodNode method) {
    String desc = Code.has(method.access, ACC_STATIC) ? method.desc : Code.withReceiver(type.name, method.desc);
    return Arrays.asList(Type.getArgumentTypes(desc));
  }

  private static int slotOf(List<Type> parameters, int position) {
    int slot = 0;
    for (Type each : parameters.subList(0, position)) slot += each.getSize();
    return slot;
  }

  private List<Piece<MethodNode>> numberedIn(ClassNode owner) {
    List<Piece<MethodNode>> pieces = new ArrayList<>();
    Sites.walk(owner, (written, maker, instruction) -> {
      MethodNode lambda = Piece.lambdaMadeBy(instruction, owner);
      if (lambda == null || captures.containsKey(lambda)) return;
      InvokeDynamicInsnNode site = (InvokeDynamicInsnNode) instruction;
      // The name of a serializable one is part of its serial form, and does not depend on its neighbours.
      if (Code.isSerializable(site)) return;
      captures.put(lambda, Type.getArgumentTypes(site.desc).length);
      Piece<MethodNode> piece = new Piece<>(lambda, Type.getReturnType(site.desc) + " " + site.bsmArgs[2]);
      AbstractInsnNode first = site;
      for (int count = captures.get(lambda); count > 0 && Code.previous(first) != null; count--) first = Code.previous(
        first
      );
      piece.standsAt(written, maker, first, site);
      piece.read(owner, lambda);
      pieces.add(piece);
    });
    for (MethodNode method : owner.methods) {
      if (!Code.has(method.access, ACC_SYNTHETIC) || !method.name.matches("access\\$\\d+")) continue;
      // Only the very same accessor can stand in for one.
      Piece<MethodNode> code = new Piece<>(method, "");
      code.read(owner, method);
      pieces.add(new Piece<>(method, "accessor " + method.desc + code.body));
    }
    return pieces;
  }
}
