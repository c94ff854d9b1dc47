package jvmdebug.edits.writing;

import static org.objectweb.asm.Opcodes.ACC_ENUM;
import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ANEWARRAY;
import static org.objectweb.asm.Opcodes.CHECKCAST;
import static org.objectweb.asm.Opcodes.GETFIELD;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.I2S;
import static org.objectweb.asm.Opcodes.IASTORE;
import static org.objectweb.asm.Opcodes.IDIV;
import static org.objectweb.asm.Opcodes.IREM;
import static org.objectweb.asm.Opcodes.LDC;
import static org.objectweb.asm.Opcodes.LDIV;
import static org.objectweb.asm.Opcodes.LREM;
import static org.objectweb.asm.Opcodes.MULTIANEWARRAY;
import static org.objectweb.asm.Opcodes.NEW;
import static org.objectweb.asm.Opcodes.NEWARRAY;

import java.util.List;
import java.util.regex.Pattern;
import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.EditedClass;
import jvmdebug.edits.model.Hierarchy;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Tells the expressions that give the same value whenever they run, and do nothing else. */
final class Purity {

  private static final Pattern CALLS = Pattern.compile(
    String.join(
      "|",
      "java/lang/(Object|StringBuilder|StringBuffer|ThreadLocal)\\.<init>",
      "java/lang/(Boolean|Byte|Character|Short|Integer|Long|Float|Double)\\.valueOf",
      "java/lang/StringBuilder\\.(append|toString)",
      "java/util/(concurrent/)?(\\w+(List|Map|Set|Queue|Deque)|Vector|Stack|Hashtable|Properties|StringJoiner)\\.<init>",
      "java/util/concurrent/(atomic/\\w+|locks/Reentrant\\w+|Semaphore|CountDownLatch|CompletableFuture)\\.<init>",
      "java/util/(List|Set|Map|EnumSet|Optional\\w*)\\.(of|ofEntries|entry|empty|noneOf|allOf)",
      "java/util/Collections\\.(empty|singleton|synchronized|unmodifiable|newSetFromMap)\\w*",
      "java/util/(BitSet|Random)\\.<init>",
      "java/util/Comparator\\.(naturalOrder|reverseOrder|reversed|(comparing|thenComparing)\\w*)",
      "java/util/concurrent/TimeUnit\\.to\\w+",
      "java/lang/ThreadLocal\\.withInitial",
      "java/util/Arrays\\.asList",
      "java/util/concurrent/ConcurrentHashMap\\.newKeySet",
      "java/util/regex/Pattern\\.compile",
      "java/math/Big(Decimal|Integer)\\.(<init>|valueOf)",
      "java/time/(Duration|Period|LocalDate|LocalTime)\\.of\\w*",
      "kotlin/collections/(Collections|Sets|Maps)Kt\\.(empty\\w+|\\w+Of)",
      "kotlin/(LazyKt\\.lazy|TuplesKt\\.to|(Pair|Triple|text/Regex|collections/ArrayDeque|ranges/\\w+Range)\\.<init>)"
    )
  );
  private static final Pattern VALUE = Pattern.compile("[ZBCSIJFD]|Ljava/lang/String;");
  private static final Pattern JDK_CONSTANTS = Pattern.compile(
    "java/(math/.*|time/.*|lang/(Boolean|String)|util/Locale|nio/charset/.*)"
  );

  private Purity() {}

  static boolean isSafe(List<AbstractInsnNode> expression, ClassNode owner, Hierarchy hierarchy) {
    for (AbstractInsnNode each : expression) if (each.getOpcode() >= 0 && !isSafe(each, owner, hierarchy)) return false;
    return true;
  }

  private static boolean isSafe(AbstractInsnNode each, ClassNode owner, Hierarchy hierarchy) {
    int opcode = each.getOpcode();
    // `this` may be read from, or kept by a lambda.
    if (Initializer.isThis(each)) return (
      Code.next(each).getOpcode() == GETFIELD || Code.targetOf(Code.next(each)) != null
    );
    if (opcode == GETFIELD || opcode == GETSTATIC) return isFixed((FieldInsnNode) each, owner, hierarchy);
    if (each instanceof MethodInsnNode) {
      MethodInsnNode call = (MethodInsnNode) each;
      return CALLS.matcher(call.owner + "." + call.name).matches();
    }
    if (each instanceof InvokeDynamicInsnNode) {
      InvokeDynamicInsnNode site = (InvokeDynamicInsnNode) each;
      return (
        Code.targetOf(site) != null ||
        (site.name.startsWith("makeConcat") && site.desc.matches("\\((" + VALUE + ")*\\).*"))
      );
    }
    if (opcode == IDIV || opcode == LDIV || opcode == IREM || opcode == LREM) return false;
    boolean isNew = opcode == NEW || opcode == NEWARRAY || opcode == ANEWARRAY || opcode == MULTIANEWARRAY;
    return opcode <= LDC || (opcode >= IASTORE && opcode <= I2S) || isNew || opcode == CHECKCAST;
  }

  /** An enum's constant, one of the JDK, a lambda, or a final number or text that the class has had from the start. */
  private static boolean isFixed(FieldInsnNode access, ClassNode owner, Hierarchy hierarchy) {
    ClassNode declaring = hierarchy.declaring(access.owner, each -> Code.field(each, access.name, access.desc) != null);
    if (declaring == null) return false;
    FieldNode field = Code.field(declaring, access.name, access.desc);
    if (!Code.has(field.access, ACC_FINAL)) return false;
    if (Code.has(field.access, ACC_ENUM) || JDK_CONSTANTS.matcher(declaring.name).matches()) return true;
    if ("kotlin/jvm/internal/Lambda".equals(declaring.superName)) return true;
    EditedClass edited = hierarchy.edited(owner.name);
    return declaring == owner && Code.twin(edited.loaded, field) != null && VALUE.matcher(field.desc).matches();
  }
}
