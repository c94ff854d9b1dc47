package jvmdebug.edits.writing;

import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;
import static org.objectweb.asm.Opcodes.ACONST_NULL;
import static org.objectweb.asm.Opcodes.ASTORE;
import static org.objectweb.asm.Opcodes.DUP;
import static org.objectweb.asm.Opcodes.H_INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.H_INVOKESTATIC;
import static org.objectweb.asm.Opcodes.H_INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.H_NEWINVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKEINTERFACE;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.IRETURN;
import static org.objectweb.asm.Opcodes.NEW;
import static org.objectweb.asm.Opcodes.NULL;
import static org.objectweb.asm.Opcodes.POP;
import static org.objectweb.asm.Opcodes.PUTFIELD;
import static org.objectweb.asm.Opcodes.SWAP;

import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.Layout.Place;
import jvmdebug.edits.model.Refusal;
import jvmdebug.edits.model.Words;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Rewrites the code of one class, so that it refers to each member where the JVM has it. */
final class References {

  private final Function<String, Routes> routesFrom;
  private final Supplier<ClassNode> newGlue;
  private ClassNode bridges;

  References(Function<String, Routes> routesFrom, Supplier<ClassNode> newGlue) {
    this.routesFrom = routesFrom;
    this.newGlue = newGlue;
  }

  /** The method will run in the class {@code holder}. Tells whether anything had to change. */
  boolean rewrite(MethodNode method, String holder) {
    Routes routes = routesFrom.apply(holder);
    Map<MethodInsnNode, TypeInsnNode> constructions = Code.constructions(method);
    boolean isChanged = false;
    boolean isEarly = Code.isConstructor(method);
    for (AbstractInsnNode each : method.instructions.toArray()) {
      if (constructions.containsKey(each) && constructions.get(each) == null) {
        isEarly = false;
        isChanged |= rewriteDelegation(method, (MethodInsnNode) each, routes);
      } else if (Code.targetOf(each) != null) isChanged |= rewriteLambda((InvokeDynamicInsnNode) each, routes);
      else {
        AbstractInsnNode route = routeOf(each, method, routes);
        if (route == null) continue;
        if (isEarly && each.getOpcode() == PUTFIELD && ((FieldInsnNode) each).owner.equals(routes.host.name)) {
          throw new Refusal(
            Words.of(routes.host.name) + " sets the new field " + ((FieldInsnNode) each).name + " before super(…)"
          );
        }
        method.instructions.set(each, route);
        if (constructions.containsKey(each)) dropNew(method, constructions.get(each), route);
        isChanged = true;
      }
    }
    return isChanged;
  }

  /** A static method that does what the handle does, for a member that no handle can reach. */
  Place bridgeFor(Handle target, Routes routes) {
    Place known = routes.host.layout.bridges.get(target.toString());
    if (known != null) return known;
    if (bridges == null) bridges = newGlue.get();
    boolean isNew = target.getTag() == H_NEWINVOKESPECIAL;
    String desc = target.getDesc();
    if (isNew) desc = Code.returning(desc, target.getOwner());
    else if (target.getTag() != H_INVOKESTATIC) desc = Code.withReceiver(target.getOwner(), desc);
    MethodNode bridge = new MethodNode(
      ACC_PUBLIC | ACC_STATIC | ACC_SYNTHETIC,
      "bridge" + bridges.methods.size(),
      desc,
      null,
      null
    );
    if (isNew) {
      bridge.visitTypeInsn(NEW, target.getOwner());
      bridge.visitInsn(DUP);
    }
    bridge.instructions.add(Code.loadArguments(desc, 0));
    bridge.instructions.add(callOf(target));
    bridge.visitInsn(Type.getReturnType(desc).getOpcode(IRETURN));
    bridges.methods.add(bridge);
    rewrite(bridge, bridges.name);
    Place place = new Place(bridges.name, bridge.name, desc);
    routes.host.layout.bridges.put(target.toString(), place);
    return place;
  }

  private static AbstractInsnNode routeOf(AbstractInsnNode each, MethodNode method, Routes routes) {
    if (each instanceof MethodInsnNode) return routes.of((MethodInsnNode) each);
    return each instanceof FieldInsnNode ? routes.of((FieldInsnNode) each, method) : null;
  }

  private static boolean rewriteDelegation(MethodNode constructor, MethodInsnNode call, Routes routes) {
    if (!routes.isMoved()) {
      if (routes.of(call) != null) throw routes.unreachable(call);
      return false;
    }
    AbstractInsnNode route = routes.ofDelegation(call);
    constructor.instructions.set(call, route);
    constructor.instructions.insert(route, new VarInsnNode(ASTORE, 0));
    return true;
  }

  private boolean rewriteLambda(InvokeDynamicInsnNode site, Routes routes) {
    Handle target = Code.targetOf(site);
    AbstractInsnNode route = routes.of(callOf(target));
    if (Code.isSerializable(site) && (route != null || routes.isMoved())) {
      throw new Refusal(
        Words.of(routes.host.name) + " adds a serializable lambda, which deserialization would not find"
      );
    }
    if (route == null) return false;
    MethodInsnNode call =
      route instanceof MethodInsnNode && target.getTag() != H_NEWINVOKESPECIAL ? (MethodInsnNode) route : null;
    Place place = call == null ? bridgeFor(target, routes) : new Place(call.owner, call.name, call.desc);
    // The copy of a method shares these with its original.
    site.bsmArgs = site.bsmArgs.clone();
    site.bsmArgs[1] = new Handle(H_INVOKESTATIC, place.holder, place.name, place.desc, false);
    // What a static method captures must have the very types of its parameters.
    Type[] captured = Type.getArgumentTypes(site.desc);
    System.arraycopy(Type.getArgumentTypes(place.desc), 0, captured, 0, captured.length);
    site.desc = Type.getMethodDescriptor(Type.getReturnType(site.desc), captured);
    return true;
  }

  /** A null takes the place of the object until {@code creation} has made it. */
  private static void dropNew(MethodNode method, TypeInsnNode allocation, AbstractInsnNode creation) {
    InsnList after = new InsnList();
    if (Code.next(allocation).getOpcode() == DUP) after.add(new InsnNode(SWAP));
    after.add(new InsnNode(POP));
    method.instructions.insert(creation, after);
    for (
      AbstractInsnNode each = allocation.getPrevious();
      each != null && each.getOpcode() < 0;
      each = each.getPrevious()
    ) {
      if (each instanceof LabelNode) Bodies.retype(method, each, NULL);
    }
    method.instructions.set(allocation, new InsnNode(ACONST_NULL));
  }

  private static MethodInsnNode callOf(Handle target) {
    int tag = target.getTag();
    int opcode = INVOKESPECIAL;
    if (tag == H_INVOKESTATIC) opcode = INVOKESTATIC;
    if (tag == H_INVOKEVIRTUAL) opcode = INVOKEVIRTUAL;
    if (tag == H_INVOKEINTERFACE) opcode = INVOKEINTERFACE;
    return new MethodInsnNode(opcode, target.getOwner(), target.getName(), target.getDesc(), target.isInterface());
  }
}
