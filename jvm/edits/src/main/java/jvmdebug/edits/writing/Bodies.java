package jvmdebug.edits.writing;

import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.ARETURN;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.ATHROW;
import static org.objectweb.asm.Opcodes.DOUBLE;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.F_NEW;
import static org.objectweb.asm.Opcodes.IRETURN;
import static org.objectweb.asm.Opcodes.LONG;
import static org.objectweb.asm.Opcodes.MONITORENTER;
import static org.objectweb.asm.Opcodes.MONITOREXIT;
import static org.objectweb.asm.Opcodes.NOP;
import static org.objectweb.asm.Opcodes.PUTFIELD;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.TOP;
import static org.objectweb.asm.Opcodes.UNINITIALIZED_THIS;

import java.util.ArrayList;
import java.util.List;
import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.Refusal;
import jvmdebug.edits.model.Words;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Changes to the code of one method, each of which keeps its frames true. */
final class Bodies {

  private Bodies() {}

  /** The code gets the first line's number and comes before the variables, which is how the debugger knows to skip it. */
  static void prepend(MethodNode method, InsnList code) {
    LabelNode start = new LabelNode();
    for (AbstractInsnNode each : method.instructions) {
      if (!(each instanceof LineNumberNode)) continue;
      code.insert(new LineNumberNode(((LineNumberNode) each).line, start));
      break;
    }
    code.insert(start);
    method.instructions.insert(code);
  }

  /** Does by code what the modifier {@code synchronized} would. */
  static void synchronize(MethodNode method, String host) {
    int lock = method.maxLocals;
    method.maxLocals += 2;
    InsnList code = method.instructions;
    LabelNode handler = new LabelNode();
    LabelNode start = new LabelNode();
    code.insert(start);
    for (AbstractInsnNode each : code.toArray()) {
      if (each instanceof FrameNode) ((FrameNode) each).local = withLock(((FrameNode) each).local, lock);
      if (each.getOpcode() < IRETURN || each.getOpcode() > RETURN) continue;
      LabelNode end = new LabelNode();
      code.insertBefore(each, new VarInsnNode(ALOAD, lock));
      code.insertBefore(each, new InsnNode(MONITOREXIT));
      code.insertBefore(each, end);
      method.tryCatchBlocks.add(new TryCatchBlockNode(start, end, handler, null));
      start = new LabelNode();
      code.insert(each, start);
    }
    if (Code.next(start) != null) method.tryCatchBlocks.add(new TryCatchBlockNode(start, handler, handler, null));
    code.add(handler);
    Object[] locals = withLock(new ArrayList<>(), lock).toArray();
    code.add(new FrameNode(F_NEW, locals.length, locals, 1, new Object[] { "java/lang/Throwable" }));
    code.add(new VarInsnNode(ASTORE, lock + 1));
    code.add(new VarInsnNode(ALOAD, lock));
    code.add(new InsnNode(MONITOREXIT));
    code.add(new VarInsnNode(ALOAD, lock + 1));
    code.add(new InsnNode(ATHROW));

    InsnList entry = new InsnList();
    entry.add(
      Code.has(method.access, ACC_STATIC) ? new LdcInsnNode(Type.getObjectType(host)) : new VarInsnNode(ALOAD, 0)
    );
    entry.add(new InsnNode(DUP));
    entry.add(new VarInsnNode(ASTORE, lock));
    entry.add(new InsnNode(MONITORENTER));
    prepend(method, entry);
  }

  /** An inner class stores what it captures before {@code super()}, when a moved constructor has no object yet. */
  static void postponeEarlyStores(MethodNode constructor, String host) {
    MethodInsnNode delegation = Code.delegation(constructor);
    List<AbstractInsnNode> early = new ArrayList<>();
    int count = 0;
    for (AbstractInsnNode each = constructor.instructions.getFirst(); each != delegation; each = each.getNext()) {
      if (each.getOpcode() >= 0 || each instanceof FrameNode) early.add(each);
      if (each.getOpcode() == PUTFIELD && ((FieldInsnNode) each).owner.equals(host)) count = early.size();
    }
    InsnList moved = new InsnList();
    for (AbstractInsnNode each : early.subList(0, count)) {
      // Any other superclass could see the fields, through a method that is overridden.
      if (each instanceof FrameNode || !delegation.owner.equals(Code.OBJECT)) {
        throw new Refusal(Words.of(host) + " adds " + Words.of(constructor) + ", which sets fields before super(…)");
      }
      constructor.instructions.remove(each);
      moved.add(each);
    }
    constructor.instructions.insert(delegation, moved);
  }

  /** For a constructor that has become a static method, and has stored its object in slot 0. */
  static void returnObject(MethodNode constructor, String host) {
    retype(constructor, UNINITIALIZED_THIS, host);
    for (AbstractInsnNode each : constructor.instructions.toArray()) {
      if (each.getOpcode() != RETURN) continue;
      constructor.instructions.insertBefore(each, new VarInsnNode(ALOAD, 0));
      constructor.instructions.set(each, new InsnNode(ARETURN));
    }
  }

  /**
   * The lines of code that the source no longer has would point at other code. The {@code nop} makes the JVM take a frame
   * that runs it for replaced code.
   */
  static void retire(MethodNode method) {
    if (method.instructions.size() == 0) return;
    for (AbstractInsnNode each : method.instructions.toArray()) {
      if (each instanceof LineNumberNode) method.instructions.remove(each);
    }
    method.instructions.insert(new InsnNode(NOP));
  }

  static void replace(MethodNode method, InsnList code) {
    method.instructions = code;
    method.tryCatchBlocks.clear();
    method.localVariables = null;
    method.visibleLocalVariableAnnotations = null;
    method.invisibleLocalVariableAnnotations = null;
  }

  static void retype(MethodNode method, Object from, Object to) {
    for (AbstractInsnNode each : method.instructions) {
      if (!(each instanceof FrameNode)) continue;
      ((FrameNode) each).local.replaceAll(type -> type.equals(from) ? to : type);
      ((FrameNode) each).stack.replaceAll(type -> type.equals(from) ? to : type);
    }
  }

  private static List<Object> withLock(List<Object> locals, int slot) {
    List<Object> all = new ArrayList<>(locals);
    int size = 0;
    for (Object type : locals) size += LONG.equals(type) || DOUBLE.equals(type) ? 2 : 1;
    for (; size < slot; size++) all.add(TOP);
    all.add(Code.OBJECT);
    return all;
  }
}
