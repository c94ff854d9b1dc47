package jvmdebug.edits.model;

import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;
import static org.objectweb.asm.Opcodes.ILOAD;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.NEW;

import java.lang.invoke.LambdaMetafactory;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Small facts about ASM's trees. */
public final class Code {

  public static final String OBJECT = "java/lang/Object";
  /** Such as {@code main$lambda$0} or {@code main$lambda$0$1}, but not a local function in one. */
  private static final Pattern KOTLIN_LAMBDA = Pattern.compile("(?!access\\$).+\\$lambda([$-]\\d+)+");

  private Code() {}

  public static ClassNode read(byte[] bytes) {
    ClassNode node = new ClassNode();
    new ClassReader(bytes).accept(node, ClassReader.EXPAND_FRAMES);
    return node;
  }

  /** The compiler's frames are kept, since computing them would need every class that the code names. */
  public static byte[] write(ClassNode node) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    node.accept(writer);
    return writer.toByteArray();
  }

  public static boolean has(int access, int flags) {
    return (access & flags) != 0;
  }

  /** A member that becomes static, or stops being so, is another member. */
  public static String key(MethodNode method) {
    return (has(method.access, ACC_STATIC) ? "static " : "") + method.name + method.desc;
  }

  public static String key(FieldNode field) {
    return (has(field.access, ACC_STATIC) ? "static " : "") + field.name + ":" + field.desc;
  }

  public static MethodNode method(ClassNode owner, String name, String desc) {
    for (MethodNode method : owner.methods) if (method.name.equals(name) && method.desc.equals(desc)) return method;
    return null;
  }

  public static FieldNode field(ClassNode owner, String name, String desc) {
    for (FieldNode field : owner.fields) if (field.name.equals(name) && field.desc.equals(desc)) return field;
    return null;
  }

  /** The same member in another version of its class, or null. */
  public static MethodNode twin(ClassNode owner, MethodNode method) {
    MethodNode twin = method(owner, method.name, method.desc);
    return twin != null && !has(twin.access ^ method.access, ACC_STATIC) ? twin : null;
  }

  public static FieldNode twin(ClassNode owner, FieldNode field) {
    FieldNode twin = field(owner, field.name, field.desc);
    return twin != null && !has(twin.access ^ field.access, ACC_STATIC) ? twin : null;
  }

  public static boolean isConstructor(MethodNode method) {
    return method.name.equals("<init>");
  }

  public static boolean isVirtual(MethodNode method) {
    return !has(method.access, ACC_STATIC | ACC_PRIVATE) && !isConstructor(method);
  }

  public static boolean isLambda(MethodNode method) {
    if (has(method.access, ACC_SYNTHETIC) && method.name.startsWith("lambda$")) return true;
    return has(method.access, ACC_STATIC) && KOTLIN_LAMBDA.matcher(method.name).matches();
  }

  public static boolean isKotlin(ClassNode type) {
    return metadataOf(type) != null;
  }

  /** The annotation in which Kotlin's compiler describes a class, or null. */
  public static AnnotationNode metadataOf(ClassNode type) {
    if (type.visibleAnnotations == null) return null;
    for (AnnotationNode each : type.visibleAnnotations) if (each.desc.equals("Lkotlin/Metadata;")) return each;
    return null;
  }

  /** What a lambda or a method reference calls. Null for any other instruction. */
  public static Handle targetOf(AbstractInsnNode instruction) {
    if (!(instruction instanceof InvokeDynamicInsnNode)) return null;
    InvokeDynamicInsnNode site = (InvokeDynamicInsnNode) instruction;
    return site.bsm.getOwner().equals("java/lang/invoke/LambdaMetafactory") ? (Handle) site.bsmArgs[1] : null;
  }

  public static boolean isSerializable(InvokeDynamicInsnNode site) {
    return site.bsmArgs.length > 3 && has((Integer) site.bsmArgs[3], LambdaMetafactory.FLAG_SERIALIZABLE);
  }

  /** The {@code new} of each call of a constructor. It is null for {@code this(…)} and {@code super(…)}. */
  public static Map<MethodInsnNode, TypeInsnNode> constructions(MethodNode method) {
    Map<MethodInsnNode, TypeInsnNode> found = new HashMap<>();
    Deque<TypeInsnNode> open = new ArrayDeque<>();
    for (AbstractInsnNode each : method.instructions) {
      if (each.getOpcode() == NEW) open.push((TypeInsnNode) each);
      else if (each.getOpcode() == INVOKESPECIAL && ((MethodInsnNode) each).name.equals("<init>")) {
        found.put((MethodInsnNode) each, open.poll());
      }
    }
    return found;
  }

  /** A constructor's {@code this(…)} or {@code super(…)}. */
  public static MethodInsnNode delegation(MethodNode constructor) {
    for (Map.Entry<MethodInsnNode, TypeInsnNode> each : constructions(constructor).entrySet()) {
      if (each.getValue() == null) return each.getKey();
    }
    throw new Refusal("a constructor calls no other");
  }

  /** These two skip labels, lines and frames. */
  public static AbstractInsnNode next(AbstractInsnNode instruction) {
    AbstractInsnNode next = instruction.getNext();
    return next == null || next.getOpcode() >= 0 ? next : next(next);
  }

  public static AbstractInsnNode previous(AbstractInsnNode instruction) {
    AbstractInsnNode previous = instruction.getPrevious();
    return previous == null || previous.getOpcode() >= 0 ? previous : previous(previous);
  }

  public static String withReceiver(String owner, String desc) {
    return "(L" + owner + ";" + desc.substring(1);
  }

  public static String returning(String desc, String owner) {
    return desc.substring(0, desc.indexOf(')') + 1) + "L" + owner + ";";
  }

  public static InsnList loadArguments(String desc, int firstSlot) {
    InsnList loads = new InsnList();
    int slot = firstSlot;
    for (Type type : Type.getArgumentTypes(desc)) {
      loads.add(new VarInsnNode(type.getOpcode(ILOAD), slot));
      slot += type.getSize();
    }
    return loads;
  }

  public static String packageOf(String className) {
    return className.substring(0, className.lastIndexOf('/') + 1);
  }

  /** The top-level class, which stands for itself and all that is nested in it. */
  public static String familyOf(String className) {
    int end = className.indexOf('$', packageOf(className).length() + 1);
    return end < 0 ? className : className.substring(0, end);
  }
}
