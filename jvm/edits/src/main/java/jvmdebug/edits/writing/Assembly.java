package jvmdebug.edits.writing;

import static org.objectweb.asm.Opcodes.ACC_ABSTRACT;
import static org.objectweb.asm.Opcodes.ACC_INTERFACE;
import static org.objectweb.asm.Opcodes.ACC_NATIVE;
import static org.objectweb.asm.Opcodes.ACC_PRIVATE;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;
import static org.objectweb.asm.Opcodes.ACC_STRICT;
import static org.objectweb.asm.Opcodes.ACC_SYNCHRONIZED;
import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;
import static org.objectweb.asm.Opcodes.ALOAD;
import static org.objectweb.asm.Opcodes.H_NEWINVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESPECIAL;
import static org.objectweb.asm.Opcodes.INVOKESTATIC;
import static org.objectweb.asm.Opcodes.INVOKEVIRTUAL;
import static org.objectweb.asm.Opcodes.IRETURN;
import static org.objectweb.asm.Opcodes.POP;
import static org.objectweb.asm.Opcodes.RETURN;
import static org.objectweb.asm.Opcodes.V1_8;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.Function;
import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.EditedClass;
import jvmdebug.edits.model.Facts;
import jvmdebug.edits.model.Hierarchy;
import jvmdebug.edits.model.Layout;
import jvmdebug.edits.model.Refusal;
import jvmdebug.edits.model.Words;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InnerClassNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Puts together the class files for one class: its own in the shape that the JVM has, and those of its parts. */
public final class Assembly {

  private final EditedClass type;
  private final Layout layout;
  private final Hierarchy hierarchy;
  private final Access access;
  private final Function<String, Routes> routesFrom;
  private final References references;
  private final ClassNode result;
  private final Map<String, ClassNode> companions = new LinkedHashMap<>();
  private boolean isChanged;

  private Assembly(
    EditedClass type,
    Hierarchy hierarchy,
    Access access,
    Facts facts,
    Support support,
    Placement placement
  ) {
    this.type = type;
    this.hierarchy = hierarchy;
    this.access = access;
    layout = type.layout;
    result = Code.read(layout.isRemoved ? layout.loaded : type.bytes);
    routesFrom = holder -> new Routes(type, holder, hierarchy, access, facts, support);
    references = new References(routesFrom, () -> {
      ClassNode glue = placement.newPart(type, "Glue");
      type.glue.put(glue.name, glue);
      return glue;
    });
  }

  /** Leaves the class files in each layout. Every added member must have its place. */
  public static void assembleAll(Hierarchy hierarchy, Facts facts, Support support, Placement placement) {
    Access access = new Access(hierarchy);
    for (EditedClass type : hierarchy.allEdited())
      new Assembly(type, hierarchy, access, facts, support, placement).assemble();
  }

  private void assemble() {
    List<MethodNode> written = layout.isRemoved ? new ArrayList<>() : result.methods;
    result.methods = new ArrayList<>();
    for (String name : layout.companions.keySet()) companions.put(name, companion(name));
    for (ClassNode glue : new ArrayList<>(type.glue.values())) {
      boolean isTable = !glue.superName.equals(Code.OBJECT);
      for (MethodNode method : glue.methods) {
        if (!isTable || method.name.equals("first")) references.rewrite(method, glue.name);
      }
    }
    for (MethodNode method : written) add(method);
    if (type.loaded == null) joinNest();
    else {
      keepShape();
      keepLeftovers();
    }
    if (isChanged && (result.version & 0xffff) < V1_8) {
      throw new Refusal(Words.of(type.name) + " changes more than method bodies, and is compiled for a Java before 8");
    }
    layout.source = type.bytes;
    layout.loaded = isChanged || layout.isRemoved ? Code.write(result) : type.bytes;
    for (ClassNode companion : companions.values()) layout.companions.put(companion.name, Code.write(companion));
  }

  private ClassNode companion(String name) {
    ClassNode companion = Placement.part(type, name);
    companion.sourceFile = type.source.sourceFile;
    companion.sourceDebug = type.source.sourceDebug;
    return companion;
  }

  private void add(MethodNode method) {
    layout.retired.remove(Code.key(method));
    MethodNode loaded = type.loaded == null ? method : Code.twin(type.loaded, method);
    if (loaded == null) {
      isChanged = true;
      // A class that was loaded without a static initializer never runs one. The fields have their own.
      if (!method.name.equals("<clinit>")) move(method, layout.methods.get(Code.key(method)));
      return;
    }
    if (type.loaded != null && Code.isConstructor(method)) isChanged |= Inlining.inlineAdded(method, type);
    isChanged |= references.rewrite(method, type.name) | ((method.access & 0xffff) != (loaded.access & 0xffff));
    if (Code.has(method.access & ~loaded.access, ACC_SYNCHRONIZED)) Bodies.synchronize(method, type.name);
    method.access = loaded.access;
    result.methods.add(method);
  }

  /** The receiver stays in slot 0, so the frames and the table of variables stay true. */
  private void move(MethodNode method, Layout.Method added) {
    boolean isConstructor = Code.isConstructor(method);
    if (isConstructor) Bodies.postponeEarlyStores(method, type.name);
    references.rewrite(method, added.place.holder);
    if (Code.has(method.access, ACC_SYNCHRONIZED)) Bodies.synchronize(method, type.name);
    if (isConstructor) {
      Bodies.returnObject(method, type.name);
      Handle handle = new Handle(H_NEWINVOKESPECIAL, type.name, method.name, method.desc, false);
      added.entry = references.bridgeFor(handle, routesFrom.apply(type.name));
    } else if (!Code.has(method.access, ACC_SYNTHETIC)) checkOnEntry(method, added.place.holder);
    MethodNode moved = new MethodNode(
      ACC_PUBLIC | ACC_STATIC | (method.access & (ACC_SYNTHETIC | ACC_STRICT)),
      added.place.name,
      added.place.desc,
      null,
      null
    );
    moved.instructions = method.instructions;
    moved.tryCatchBlocks = method.tryCatchBlocks;
    moved.localVariables = method.localVariables;
    companions.get(added.place.holder).methods.add(moved);
  }

  /** What the JVM does at a call: it refuses a null receiver, and initializes the class of a static method. */
  private void checkOnEntry(MethodNode method, String holder) {
    InsnList check = new InsnList();
    if (!Code.has(method.access, ACC_STATIC)) {
      check.add(new VarInsnNode(ALOAD, 0));
      check.add(new MethodInsnNode(INVOKEVIRTUAL, Code.OBJECT, "getClass", "()Ljava/lang/Class;", false));
    } else if (layout.mayBeUninitialized) check.add(routesFrom.apply(holder).lookup("initialize"));
    else return;
    check.add(new InsnNode(POP));
    // Kotlin's own checks on entry have no line.
    if (Code.isKotlin(type.source)) method.instructions.insert(check);
    else Bodies.prepend(method, check);
  }

  private void keepShape() {
    ClassNode loaded = type.loaded;
    List<FieldNode> fields = new ArrayList<>();
    for (FieldNode old : loaded.fields) {
      FieldNode field = Code.twin(result, old);
      isChanged |= field != null && (field.access & 0xffff) != (old.access & 0xffff);
      if (field != null) field.access = old.access;
      fields.add(field == null ? old : field);
    }
    isChanged |=
      !fields.equals(result.fields) || !loaded.interfaces.equals(result.interfaces) || loaded.access != result.access;
    isChanged |= !Objects.equals(loaded.nestHostClass, result.nestHostClass);
    isChanged |= !setOf(loaded.nestMembers).equals(setOf(result.nestMembers));
    result.access = loaded.access;
    result.fields = fields;
    result.interfaces = loaded.interfaces;
    result.nestHostClass = loaded.nestHostClass;
    result.nestMembers = loaded.nestMembers;
    // Kotlin's reflection fails on a class that lacks a member which this names.
    if (Code.isKotlin(result) && Code.isKotlin(loaded) && !(layout.methods.isEmpty() && layout.fields.isEmpty())) {
      Code.metadataOf(result).values = Code.metadataOf(loaded).values;
    }
    // Reflection wants a class and its outer class to agree on this table.
    for (InnerClassNode entry : loaded.innerClasses) {
      EditedClass nested = hierarchy.edited(entry.name);
      boolean isListed = result.innerClasses.stream().anyMatch(each -> each.name.equals(entry.name));
      if (!isListed && nested != null && nested.layout.isRemoved) isChanged |= result.innerClasses.add(entry);
    }
  }

  private void joinNest() {
    if (access.isLeftOut(type)) {
      result.nestHostClass = null;
      // No link can stand for the `super(…)` of a subclass.
      for (MethodNode method : result.methods) if (Code.isConstructor(method)) method.access &= ~ACC_PRIVATE;
      isChanged = true;
    }
    for (EditedClass each : hierarchy.allEdited()) {
      if (each.loaded == null || !type.name.equals(each.loaded.nestHostClass)) continue;
      if (setOf(result.nestMembers).contains(each.name)) continue;
      result.visitNestMember(each.name);
      isChanged = true;
    }
  }

  private void keepLeftovers() {
    for (MethodNode method : Code.read(layout.loaded).methods) {
      if (Code.twin(result, method) != null) continue;
      result.methods.add(leftover(method, Code.key(method), type.name));
      InsnList inherited = layout.isRemoved ? null : inheritedInPlaceOf(method);
      if (inherited == null) continue;
      Bodies.replace(method, inherited);
      references.rewrite(method, type.name);
    }
    layout.methods.forEach((key, added) -> {
      Layout.Place place = added.place;
      if (Code.method(companions.get(place.holder), place.name, place.desc) != null) return;
      MethodNode method = Code.method(Code.read(layout.companions.get(place.holder)), place.name, place.desc);
      companions.get(place.holder).methods.add(leftover(method, key, place.holder));
    });
  }

  /** A method that the source no longer has. Old objects, and frames that run old code, may still call it. */
  private MethodNode leftover(MethodNode method, String key, String holder) {
    isChanged = true;
    if (type.forwards.containsKey(key)) {
      Bodies.replace(method, type.forwards.get(key));
      references.rewrite(method, holder);
    }
    if (layout.retired.add(key)) Bodies.retire(method);
    return method;
  }

  /** The JVM still selects a removed override, so that must do what the class now inherits. Null if there is nothing. */
  private InsnList inheritedInPlaceOf(MethodNode method) {
    InsnList code = new InsnList();
    if (method.name.equals("<clinit>")) {
      code.add(new InsnNode(RETURN));
      return code;
    }
    boolean mayBeInherited =
      !Code.isConstructor(method) && !Code.isLambda(method) && !Code.has(method.access, ACC_ABSTRACT | ACC_NATIVE);
    ClassNode declaring = mayBeInherited ? hierarchy.inheritedFrom(type.source, method) : null;
    if (declaring == null) return null;
    String through = type.source.superName;
    if (Code.has(declaring.access, ACC_INTERFACE)) {
      for (String name : type.source.interfaces) {
        if (hierarchy.find(name) != null && hierarchy.isSubtype(hierarchy.find(name), declaring.name)) through = name;
      }
    }
    boolean isStatic = Code.has(method.access, ACC_STATIC);
    code.add(Code.loadArguments(isStatic ? method.desc : Code.withReceiver(type.name, method.desc), 0));
    boolean isInterface = !through.equals(type.source.superName);
    code.add(
      new MethodInsnNode(isStatic ? INVOKESTATIC : INVOKESPECIAL, through, method.name, method.desc, isInterface)
    );
    code.add(new InsnNode(Type.getReturnType(method.desc).getOpcode(IRETURN)));
    return code;
  }

  private static TreeSet<String> setOf(List<String> names) {
    return names == null ? new TreeSet<>() : new TreeSet<>(names);
  }
}
