package jvmdebug.history.rewriting;

import static jvmdebug.history.rewriting.Run.OBJECT;

import jvmdebug.history.Groups;
import jvmdebug.history.Words;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Makes the code before a reference to a method that is not recorded. No hook will be around the calls through it. */
final class ReferenceRewriting {

  /** In the order of the {@link Groups}. */
  private static final String ELEMENTS = "IJFDLBCS";

  private ReferenceRewriting() {}

  static void run(InvokeDynamicInsnNode site, Workspace workspace, Run before) {
    if (!site.bsm.getOwner().equals("java/lang/invoke/LambdaMetafactory")) return;
    Handle target = (Handle) site.bsmArgs[1];
    if (workspace.mayHave(target.getOwner()) || target.getTag() == Opcodes.H_NEWINVOKESPECIAL) return;
    int opcode = target.getTag() == Opcodes.H_INVOKESTATIC ? Opcodes.INVOKESTATIC : Opcodes.INVOKEVIRTUAL;
    MethodInsnNode call = new MethodInsnNode(opcode, target.getOwner(), target.getName(), target.getDesc(), false);
    if (Callees.changeOf(call) != Callees.NONE || Callees.changesAtomic(call)) {
      Type[] captured = Type.getArgumentTypes(site.desc);
      if (captured.length == 1) before.dup(OBJECT);
      else before.add(new LdcInsnNode(Type.getObjectType(call.owner)));
      before.number(Callees.isUncounted(call) ? 1 : 0).valueHook("share", OBJECT.getDescriptor() + "Z", "V");
    }
    Type[] parameters = Type.getArgumentTypes(call.desc);
    int groups = 0;
    for (int at = 0; at < parameters.length; at++) {
      if (Callees.fateOf(call, parameters, at) == Words.LENT) groups |= groupsOf(parameters[at]);
    }
    if (groups != 0) before.number(groups).valueHook("distrust", "I", "V");
  }

  private static int groupsOf(Type array) {
    if (array.getSort() != Type.ARRAY) return (1 << ELEMENTS.length()) - 1;
    char element = array.getDescriptor().charAt(1);
    return 1 << (Groups.INTS + ELEMENTS.indexOf(element == '[' ? 'L' : element == 'Z' ? 'B' : element));
  }
}
