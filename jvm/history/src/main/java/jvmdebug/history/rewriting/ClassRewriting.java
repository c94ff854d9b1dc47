package jvmdebug.history.rewriting;

import java.security.ProtectionDomain;
import java.util.HashSet;
import java.util.Set;
import jvmdebug.history.Fields;
import jvmdebug.history.Groups;
import jvmdebug.history.Ring;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodTooLargeException;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodNode;

/** Rewrites the methods of one class. What a method that is left out writes is not trusted any more. */
final class ClassRewriting {

  private final Rewriter rewriter;
  private final Workspace workspace;
  private final ClassLoader loader;
  private final byte[] classFile;
  private final Set<String> tooLarge = new HashSet<>();

  ClassRewriting(Rewriter rewriter, Workspace workspace, ClassLoader loader, byte[] classFile) {
    this.rewriter = rewriter;
    this.workspace = workspace;
    this.loader = loader;
    this.classFile = classFile;
  }

  /** Null if the class is to stay as it is. */
  byte[] result(ProtectionDomain domain) {
    ClassReader reader = ClassFiles.reader(classFile);
    ClassNode type = new ClassNode();
    reader.accept(type, ClassReader.EXPAND_FRAMES);
    if (!workspace.has(type.name, type.sourceFile, domain) || isRewritten(type)) return null;
    for (MethodNode method : type.methods) {
      if (method.instructions.size() == 0) continue;
      String why = whyNot(type, method);
      if (why == null && !new MethodRewriting(workspace, loader, type, method).run()) why =
        "its code is of an unusual form";
      if (why != null) leaveOut(type, method, why);
    }
    // With the old constants in their places, a method that is left out has the same bytes, and its frames stay current.
    ClassWriter writer = new ClassWriter(reader, 0);
    type.accept(writer);
    try {
      byte[] rewritten = ClassFiles.withVersionOf(classFile, writer);
      declare(type);
      return rewritten;
    } catch (MethodTooLargeException large) {
      if (!tooLarge.add(large.getMethodName() + large.getDescriptor())) throw large;
      return result(domain);
    }
  }

  private static boolean isRewritten(ClassNode type) {
    for (MethodNode method : type.methods) {
      if (method.localVariables == null) continue;
      for (LocalVariableNode variable : method.localVariables) if (variable.name.startsWith(Run.MARK)) return true;
    }
    return false;
  }

  private String whyNot(ClassNode type, MethodNode method) {
    if ((type.version & 0xffff) < Opcodes.V1_6) return "it was compiled for Java 5 or older";
    if (tooLarge.contains(method.name + method.desc)) return "it is too large";
    return rewriter.wasRunning(type.name, method.name) ? "it was running when the recording began" : null;
  }

  private void leaveOut(ClassNode type, MethodNode method, String why) {
    rewriter.omit(type.name.replace('/', '.') + '.' + method.name, why);
    // No recorded code sees a class's tables before they are filled.
    if (method.name.equals("<clinit>")) return;
    for (AbstractInsnNode node : method.instructions) {
      int opcode = node.getOpcode();
      if (opcode == Opcodes.PUTFIELD || opcode == Opcodes.PUTSTATIC) {
        Fields.open(Fields.ANY_CLASS, ((FieldInsnNode) node).name);
      } else if (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE) {
        Ring.current().lose(1L << (Groups.INTS + opcode - Opcodes.IASTORE), Long.MAX_VALUE);
      }
    }
  }

  private void declare(ClassNode type) {
    String className = type.name.replace('/', '.');
    Set<String> statics = new HashSet<>();
    boolean hasHandles = false;
    for (FieldNode field : type.fields) {
      Fields.id(field.name);
      if ((field.access & Opcodes.ACC_STATIC) != 0) statics.add(field.name);
      hasHandles |=
        field.desc.endsWith("/VarHandle;") || field.desc.endsWith("FieldUpdater;") || field.desc.endsWith("/Unsafe;");
    }
    // Its handles may have been made before anyone was watching.
    if (hasHandles && rewriter.isLate()) {
      for (FieldNode field : type.fields)
        if ((field.access & Opcodes.ACC_FINAL) == 0) Fields.open(className, field.name);
    }
    Fields.declare(className, statics);
  }
}
