package jvmdebug.edits.matching;

import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.Facts;
import jvmdebug.edits.model.Suspensions;
import jvmdebug.edits.model.Tokens;
import jvmdebug.edits.model.Words;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InnerClassNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Gives each class of a family the name that the JVM has for it. Anonymous and local classes are numbered anew by each compilation. */
public final class ClassMatching {

  private static final Pattern NUMBERED = Pattern.compile("(.+)\\$(\\d+)([^$]*)");
  /** What Kotlin makes for a {@code when} on an enum, and for the entries of a Java enum. */
  private static final Pattern KOTLIN_TABLE = Pattern.compile("(.+)\\$(When|Entries)Mappings(\\$\\d+)?");

  private final Map<String, ClassNode> olds;
  private final Map<String, ClassNode> news;
  private final Set<String> taken;
  private final Facts facts;
  private final Consumer<String> notes;
  private final Map<String, String> names = new HashMap<>();
  /** The compiler's name of each suspending lambda or function that takes the place of an old one, by that one's name. */
  public final Map<String, String> successors = new HashMap<>();

  /** {@code taken} are the names that no new class may get. */
  public ClassMatching(
    Map<String, ClassNode> olds,
    Map<String, ClassNode> news,
    Set<String> taken,
    Facts facts,
    Consumer<String> notes
  ) {
    this.olds = olds;
    this.news = news;
    this.taken = taken;
    this.facts = facts;
    this.notes = notes;
  }

  /** The JVM's names by the compiler's. */
  public Map<String, String> names() {
    for (ClassNode each : news.values()) if (outerOf(each, news) == null) name(each, each.name);
    return names;
  }

  private void name(ClassNode outer, String given) {
    names.put(outer.name, given);
    taken.add(given);
    ClassNode old = olds.get(given);
    List<Piece<ClassNode>> pieces = numberedIn(outer, news);
    Pairing<ClassNode> pairing = new Pairing<>(old == null ? new ArrayList<>() : numberedIn(old, olds), pieces);
    for (Piece<ClassNode> piece : pieces) {
      Piece<ClassNode> partner = pairing.partnerOf(piece);
      boolean isKept = partner != null && fits(partner.node, piece.node);
      if (partner != null && !isKept && Suspensions.isStateMachine(piece.node)) {
        successors.put(partner.node.name, piece.node.name);
      } else if (partner != null && !isKept && facts.loaded.contains(partner.node.name)) {
        notes.accept(
          "Existing objects of an anonymous class in " +
            Words.of(given) +
            "." +
            piece.method +
            " keep their old code, since it now uses other variables or overrides other methods."
        );
      }
      name(piece.node, isKept ? partner.node.name : freshName(given, piece.node));
    }
    for (ClassNode each : news.values()) {
      if (outer.name.equals(outerOf(each, news)) && !isNumbered(each)) name(
        each,
        given + each.name.substring(outer.name.length())
      );
    }
  }

  private String freshName(String outer, ClassNode type) {
    if (Code.isKotlin(type)) {
      String name = type.name;
      for (int number = 1; taken.contains(name); number++) name = type.name.replaceAll("\\$\\d+$", "") + "$" + number;
      return name;
    }
    Matcher parts = NUMBERED.matcher(type.name);
    if (!parts.matches()) throw new IllegalArgumentException(type.name);
    int number = Integer.parseInt(parts.group(2));
    while (taken.contains(outer + "$" + number + parts.group(3))) number++;
    return outer + "$" + number + parts.group(3);
  }

  /** Whether objects of the old class can run the new code. A local class has a name, so it is treated as any other class. */
  private boolean fits(ClassNode old, ClassNode next) {
    if (!localName(next).isEmpty()) return true;
    if (Suspensions.isStateMachine(next) && !Suspensions.of(old, olds).equals(Suspensions.of(next, news))) return false;
    for (MethodNode method : next.methods) {
      boolean isNew = signatures(old, method.name).indexOf(Tokens.unnumbered(method.desc)) < 0;
      if (isNew && Code.isVirtual(method)) return false;
    }
    if (!captured(old).containsAll(captured(next))) return false;
    if (!signatures(old, "<init>").equals(signatures(next, "<init>"))) {
      return facts.canAllocate && next.superName.equals(Code.OBJECT);
    }
    // A frame that still runs the old code would pass them in the old order.
    List<String> kept = captured(old);
    kept.retainAll(captured(next));
    return kept.equals(captured(next));
  }

  private static List<String> signatures(ClassNode type, String name) {
    List<String> found = new ArrayList<>();
    for (MethodNode method : type.methods) if (method.name.equals(name)) found.add(Tokens.unnumbered(method.desc));
    return found;
  }

  private static List<String> captured(ClassNode type) {
    List<String> found = new ArrayList<>();
    for (FieldNode field : type.fields) {
      boolean isCaptured = Code.has(field.access, ACC_SYNTHETIC) && !Code.has(field.access, ACC_STATIC);
      // What a coroutine saves is compared by itself.
      if (isCaptured && !Suspensions.isSaved(field.name)) found.add(field.name + " " + Tokens.unnumbered(field.desc));
    }
    return found;
  }

  private static List<Piece<ClassNode>> numberedIn(ClassNode outer, Map<String, ClassNode> family) {
    Map<String, Piece<ClassNode>> unplaced = new LinkedHashMap<>();
    for (ClassNode each : family.values()) {
      if (outer.name.equals(outerOf(each, family)) && isNumbered(each)) unplaced.put(each.name, pieceOf(each));
    }
    List<Piece<ClassNode>> pieces = new ArrayList<>();
    Sites.walk(outer, (written, maker, instruction) -> {
      // Kotlin has one object of a class that captures nothing.
      if (instruction.getOpcode() == GETSTATIC && ((FieldInsnNode) instruction).name.equals("INSTANCE")) {
        Piece<ClassNode> only = unplaced.remove(((FieldInsnNode) instruction).owner);
        if (only != null) only.standsAt(written, maker, instruction, instruction);
        if (only != null) pieces.add(only);
      }
      if (instruction.getOpcode() != INVOKESPECIAL) return;
      MethodInsnNode call = (MethodInsnNode) instruction;
      Piece<ClassNode> piece = unplaced.get(call.owner);
      if (piece == null || !localName(piece.node).isEmpty() || !call.name.equals("<init>")) return;
      piece.standsAt(written, maker, Code.constructions(maker).get(call), call);
      pieces.add(unplaced.remove(call.owner));
    });
    pieces.addAll(unplaced.values());
    return pieces;
  }

  private static Piece<ClassNode> pieceOf(ClassNode type) {
    String function = Suspensions.isOfFunction(type) ? type.outerMethod + type.outerMethodDesc : "";
    Piece<ClassNode> piece = new Piece<>(
      type,
      localName(type) + function + " " + type.superName + " " + type.interfaces
    );
    for (MethodNode method : type.methods) {
      if (!Code.isLambda(method) && !Code.isConstructor(method)) piece.read(type, method);
    }
    if (!localName(type).isEmpty()) piece.method = String.valueOf(type.outerMethod);
    // The table of a switch on an enum is filled once, so only the very same table can stand in for it.
    return Code.has(type.access, ACC_SYNTHETIC) ? new Piece<>(type, "synthetic " + piece.body) : piece;
  }

  private static String localName(ClassNode type) {
    if (Code.isKotlin(type)) return isTable(type) || type.name.matches(".*\\$\\d+")
      ? ""
      : type.name.replaceAll(".*\\$", "");
    return type.name.replaceAll(".*\\$\\d+", "");
  }

  private static InnerClassNode entryOf(ClassNode type) {
    for (InnerClassNode each : type.innerClasses) if (each.name.equals(type.name)) return each;
    return null;
  }

  private static boolean isTable(ClassNode type) {
    return Code.has(type.access, ACC_SYNTHETIC) && KOTLIN_TABLE.matcher(type.name).matches();
  }

  private static boolean isNumbered(ClassNode type) {
    if (Code.isKotlin(type)) return type.outerClass != null || isTable(type);
    return entryOf(type) != null && entryOf(type).outerName == null && NUMBERED.matcher(type.name).matches();
  }

  /** Null for a top-level class. */
  private static String outerOf(ClassNode type, Map<String, ClassNode> family) {
    if (Code.isKotlin(type) && isNumbered(type)) {
      // Kotlin's names tell of the function too, and a lambda that is inlined leaves no class.
      String outer = type.outerClass != null ? type.outerClass : KOTLIN_TABLE.matcher(type.name).replaceFirst("$1");
      return family.containsKey(outer) ? outer : Code.familyOf(type.name);
    }
    if (isNumbered(type)) return NUMBERED.matcher(type.name).replaceFirst("$1");
    return entryOf(type) == null ? null : entryOf(type).outerName;
  }
}
