package jvmdebug.edits.writing;

import static org.objectweb.asm.Opcodes.ACC_FINAL;
import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.GETFIELD;
import static org.objectweb.asm.Opcodes.GETSTATIC;
import static org.objectweb.asm.Opcodes.H_INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.PUTFIELD;

import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.EditedClass;
import jvmdebug.edits.model.Facts;
import jvmdebug.edits.model.Hierarchy;
import jvmdebug.edits.model.Layout;
import jvmdebug.edits.model.Refusal;
import jvmdebug.edits.model.Words;
import org.objectweb.asm.Handle;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** How code of {@code host} that runs in the class {@code holder} reaches a member. Null stands for "as it was compiled". */
final class Routes {

  private static final String BOOTSTRAP =
    "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;" +
    "Ljava/lang/String;Ljava/lang/String;Ljava/lang/String;)Ljava/lang/invoke/CallSite;";
  private static final String LOOKUP = "()Ljava/lang/invoke/MethodHandles$Lookup;";

  final EditedClass host;
  final String holder;
  private final Hierarchy hierarchy;
  private final Access access;
  private final Facts facts;
  private final Support support;

  Routes(EditedClass host, String holder, Hierarchy hierarchy, Access access, Facts facts, Support support) {
    this.host = host;
    this.holder = holder;
    this.hierarchy = hierarchy;
    this.access = access;
    this.facts = facts;
    this.support = support;
  }

  boolean isMoved() {
    return !holder.equals(host.name);
  }

  /** In place of a constructor, the result takes a null for the object that is not made yet, and gives the object. */
  AbstractInsnNode of(MethodInsnNode call) {
    boolean isConstructor = call.name.equals("<init>");
    boolean isSuperCall = call.getOpcode() == INVOKESPECIAL && !isConstructor && isMoved();
    if (isMoved() && call.owner.equals("java/lang/invoke/MethodHandles") && call.name.equals("lookup")) return lookup(
      "lookup"
    );
    if (!isSuperCall && !access.mayNeedRewriting(call.owner, call.name, host, holder)) return null;
    if (isSuperCall) hierarchy.allSupertypes(host.source);
    ClassNode declaring = hierarchy.declaring(call.owner, each -> Code.method(each, call.name, call.desc) != null);
    if (declaring == null) return null;
    MethodNode written = Code.method(declaring, call.name, call.desc);
    EditedClass edited = hierarchy.edited(declaring.name);
    MethodNode loaded = edited == null || edited.loaded == null ? written : Code.twin(edited.loaded, written);
    if (loaded == null) return added(edited, written);
    if (isConstructor && edited != null && access.isLeftOut(edited)) return null;

    String context = access.contextFor(declaring.name, loaded.access, written.access, host, holder);
    if (isConstructor) return context == null ? null : construction("new", context, call, call.owner);
    if (context == null && isSuperCall) context = host.name;
    if (context == null) return null;
    if (call.getOpcode() == INVOKESTATIC) return link("static", context, call.owner, call.name, call.desc, call.desc);
    boolean isSpecial = isSuperCall && context.equals(host.name) && !Code.has(written.access, ACC_PRIVATE);
    String desc = Code.withReceiver(isSpecial ? host.name : call.owner, call.desc);
    return link(isSpecial ? "special" : "virtual", context, call.owner, call.name, call.desc, desc);
  }

  /** For the {@code this(…)} or {@code super(…)} of a constructor that was added. */
  AbstractInsnNode ofDelegation(MethodInsnNode call) {
    boolean isOwn = call.owner.equals(host.name);
    AbstractInsnNode route = of(call);
    if (isOwn) return route != null ? route : construction("new", host.name, call, host.name);
    if (route instanceof MethodInsnNode) throw unreachable(call);
    if (facts.canAllocate) return construction("allocate", host.name, call, host.name);
    throw new Refusal(
      Words.of(host.name) + " adds a constructor, which takes the module jdk.unsupported unless it calls this(…)"
    );
  }

  Refusal unreachable(MethodInsnNode constructor) {
    return new Refusal(
      "a constructor of " +
        Words.of(host.name) +
        " starts by calling " +
        Words.of(constructor.owner) +
        Words.parameters(constructor.desc) +
        ", which is new or out of its reach"
    );
  }

  AbstractInsnNode of(FieldInsnNode use, MethodNode method) {
    if (!access.mayNeedRewriting(use.owner, use.name, host, holder)) return null;
    ClassNode declaring = hierarchy.declaring(use.owner, each -> Code.field(each, use.name, use.desc) != null);
    if (declaring == null) return null;
    FieldNode written = Code.field(declaring, use.name, use.desc);
    EditedClass edited = hierarchy.edited(declaring.name);
    FieldNode loaded = edited == null || edited.loaded == null ? written : Code.twin(edited.loaded, written);
    boolean isRead = use.getOpcode() == GETFIELD || use.getOpcode() == GETSTATIC;
    if (loaded != null) return toLoaded(use, method, declaring, loaded, written);
    Layout.Field added = edited.layout.fields.get(Code.key(written));
    if (added.loadedName == null) {
      String desc = isRead ? FieldClass.getter(edited.name, written) : FieldClass.setter(edited.name, written);
      return new MethodInsnNode(INVOKESTATIC, added.holder, isRead ? "get" : "set", desc, false);
    }
    FieldInsnNode renamed = new FieldInsnNode(use.getOpcode(), use.owner, added.loadedName, use.desc);
    loaded = Code.field(edited.loaded, renamed.name, renamed.desc);
    AbstractInsnNode route = toLoaded(renamed, method, declaring, loaded, written);
    return route == null ? renamed : route;
  }

  private AbstractInsnNode toLoaded(
    FieldInsnNode use,
    MethodNode method,
    ClassNode declaring,
    FieldNode loaded,
    FieldNode written
  ) {
    boolean isRead = use.getOpcode() == GETFIELD || use.getOpcode() == GETSTATIC;
    String name = isRead ? "get" : "set";
    String desc = isRead ? FieldClass.getter(use.owner, written) : FieldClass.setter(use.owner, written);
    boolean isOwnConstructor = holder.equals(declaring.name) && Code.isConstructor(method);
    if (use.getOpcode() == PUTFIELD && Code.has(loaded.access, ACC_FINAL) && !isOwnConstructor) {
      return link("setFinal", declaring.name, declaring.name, use.name, "()" + use.desc, desc);
    }
    String context = access.contextFor(declaring.name, loaded.access, written.access, host, holder);
    String kind = use.getOpcode() == GETFIELD || use.getOpcode() == PUTFIELD ? name : name + "Static";
    if (context != null) return link(kind, context, declaring.name, use.name, "()" + use.desc, desc);
    if (!isHiddenByLeftover(use, declaring)) return null;
    boolean isVisible =
      Code.has(declaring.access, ACC_PUBLIC) || Code.packageOf(declaring.name).equals(Code.packageOf(holder));
    if (isVisible) return new FieldInsnNode(use.getOpcode(), declaring.name, use.name, use.desc);
    return link(kind, declaring.name, declaring.name, use.name, "()" + use.desc, desc);
  }

  /** Its result is the host's lookup. */
  InvokeDynamicInsnNode lookup(String kind) {
    return link(kind, host.name, host.name, kind, "()V", LOOKUP);
  }

  /** A subclass still has a field of that name, which the source has removed. */
  private boolean isHiddenByLeftover(FieldInsnNode use, ClassNode declaring) {
    ClassNode first = hierarchy.declaring(use.owner, each -> {
      EditedClass edited = hierarchy.edited(each.name);
      return Code.field(edited == null || edited.loaded == null ? each : edited.loaded, use.name, use.desc) != null;
    });
    return first != declaring;
  }

  private AbstractInsnNode added(EditedClass declaring, MethodNode method) {
    String proxy = facts.proxies.get(declaring.name);
    if (proxy != null && Code.isVirtual(method) && !Code.familyOf(host.name).equals(Code.familyOf(declaring.name))) {
      throw new Refusal(
        Words.of(declaring.name) +
          " adds " +
          Words.of(method) +
          ", which its proxy " +
          Words.of(proxy) +
          " would have to pass on for " +
          Words.of(host.name)
      );
    }
    Layout.Place place = declaring.layout.methods.get(Code.key(method)).place;
    return new MethodInsnNode(INVOKESTATIC, place.holder, place.name, place.desc, false);
  }

  private AbstractInsnNode construction(String kind, String context, MethodInsnNode call, String made) {
    return link(
      kind,
      context,
      call.owner,
      "new",
      call.desc,
      Code.returning(Code.withReceiver(Code.OBJECT, call.desc), made)
    );
  }

  private InvokeDynamicInsnNode link(
    String kind,
    String context,
    String owner,
    String name,
    String member,
    String desc
  ) {
    Handle bootstrap = new Handle(H_INVOKESTATIC, support.nameOf("Links", holder), "link", BOOTSTRAP, false);
    // The debugger can read the name of the instruction, but not the arguments of its bootstrap method.
    return new InvokeDynamicInsnNode(kind + ":" + name, desc, bootstrap, Words.of(context), Words.of(owner), member);
  }
}
