package jvmdebug.edits.writing;

import static org.objectweb.asm.Opcodes.DOUBLE;
import static org.objectweb.asm.Opcodes.F_NEW;
import static org.objectweb.asm.Opcodes.GOTO;
import static org.objectweb.asm.Opcodes.ISTORE;
import static org.objectweb.asm.Opcodes.LONG;
import static org.objectweb.asm.Opcodes.NOP;
import static org.objectweb.asm.Opcodes.POP;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.TOP;

import java.util.ArrayList;
import java.util.List;
import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.EditedClass;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.AnalyzerAdapter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** An object that is under construction cannot be passed on, so a loaded constructor gets a copy of an added one that it calls. */
final class Inlining {

  private final MethodNode caller;
  private final MethodInsnNode call;
  private final MethodNode callee;
  /** The callee's variables follow the caller's, and both have the object in slot 0. */
  private final int shift;
  private final LabelNode start = new LabelNode();
  private final LabelNode end = new LabelNode();

  private Inlining(MethodNode caller, MethodInsnNode call, MethodNode callee) {
    this.caller = caller;
    this.call = call;
    this.callee = callee;
    shift = caller.maxLocals - 1;
  }

  /** Tells whether there was any to copy. */
  static boolean inlineAdded(MethodNode constructor, EditedClass type) {
    MethodInsnNode call = Code.delegation(constructor);
    if (!call.owner.equals(type.name) || Code.method(type.loaded, call.name, call.desc) != null) return false;
    new Inlining(constructor, call, Code.method(Code.read(type.bytes), call.name, call.desc)).inline(type.name);
    inlineAdded(constructor, type);
    return true;
  }

  private void inline(String host) {
    List<Object> kept = localsAtCall(host);
    InsnList code = callee.instructions;
    for (AbstractInsnNode each : code.toArray()) {
      if (each instanceof VarInsnNode) ((VarInsnNode) each).var = shifted(((VarInsnNode) each).var);
      if (each instanceof IincInsnNode) ((IincInsnNode) each).var += shift;
      if (each instanceof FrameNode && !((FrameNode) each).local.isEmpty()) ((FrameNode) each).local.addAll(1, kept);
      if (each.getOpcode() == RETURN) code.set(each, new JumpInsnNode(GOTO, end));
    }
    code.insert(start);
    code.insert(new InsnNode(POP));
    int slot = 1;
    for (Type parameter : Type.getArgumentTypes(callee.desc)) {
      code.insert(new VarInsnNode(parameter.getOpcode(ISTORE), shifted(slot)));
      slot += parameter.getSize();
    }
    code.add(end);
    for (AbstractInsnNode each = call; each != null; each = each.getPrevious()) {
      if (!(each instanceof LineNumberNode)) continue;
      code.add(new LineNumberNode(((LineNumberNode) each).line, end));
      break;
    }
    kept.add(0, host);
    code.add(new FrameNode(F_NEW, kept.size(), kept.toArray(), 0, new Object[0]));
    // The caller may have a frame of its own next, and no two can share an offset.
    code.add(new InsnNode(NOP));

    mergeVariables();
    caller.tryCatchBlocks.addAll(0, callee.tryCatchBlocks);
    caller.maxLocals = shift + callee.maxLocals;
    caller.instructions.insert(call, code);
    caller.instructions.remove(call);
  }

  private int shifted(int slot) {
    return slot == 0 ? 0 : slot + shift;
  }

  /** The types of all of the caller's slots after the first, as a frame lists them. */
  private List<Object> localsAtCall(String host) {
    AnalyzerAdapter state = new AnalyzerAdapter(host, caller.access, caller.name, caller.desc, null);
    for (AbstractInsnNode each = caller.instructions.getFirst(); each != call; each = each.getNext()) each.accept(
      state
    );
    List<Object> locals = new ArrayList<>();
    int slot = 1;
    while (slot <= shift) {
      Object type = slot < state.locals.size() ? state.locals.get(slot) : TOP;
      locals.add(type);
      slot += LONG.equals(type) || DOUBLE.equals(type) ? 2 : 1;
    }
    return locals;
  }

  /** The caller's variables are out of scope in the copy, which may have others of their names. */
  private void mergeVariables() {
    InsnList code = caller.instructions;
    for (LocalVariableNode each : new ArrayList<>(caller.localVariables)) {
      boolean isAround = code.indexOf(each.start) < code.indexOf(call) && code.indexOf(call) < code.indexOf(each.end);
      if (each.index == 0 || !isAround) continue;
      caller.localVariables.add(new LocalVariableNode(each.name, each.desc, each.signature, end, each.end, each.index));
      each.end = start;
    }
    for (LocalVariableNode each : callee.localVariables) {
      each.index = shifted(each.index);
      if (each.index > 0) caller.localVariables.add(each);
    }
  }
}
