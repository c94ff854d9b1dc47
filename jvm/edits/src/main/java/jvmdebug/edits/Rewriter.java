package jvmdebug.edits;

import java.io.IOException;
import java.util.Base64;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.EditedClass;
import jvmdebug.edits.model.Facts;
import jvmdebug.edits.model.Hierarchy;
import jvmdebug.edits.model.Refusal;
import jvmdebug.edits.model.Words;
import jvmdebug.edits.writing.Assembly;
import jvmdebug.edits.writing.Placement;
import jvmdebug.edits.writing.Support;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Rewrites the classes of an edit, so that a JVM which can replace only the bodies of methods takes it. It remembers nothing:
 * the adapter hands back the state of earlier edits. src/debug/redefinition/rewriting/rewriter.ts is the other side.
 */
public final class Rewriter {

  private final Function<String, List<String>> request;
  private final Facts facts;
  private final Map<String, Family> families = new TreeMap<>();
  private final Set<String> notes = new LinkedHashSet<>();
  private final Set<String> refusals = new LinkedHashSet<>();
  private final Support support = new Support();

  private Rewriter(Function<String, List<String>> request) {
    this.request = request;
    facts = new Facts(request);
  }

  /** {@code request} gives the rows of a key, and {@code answer} takes a key and a row. Tabs separate a row's columns. */
  public static void rewrite(Function<String, List<String>> request, BiConsumer<String, String> answer)
    throws IOException {
    new Rewriter(request).answer(answer);
  }

  private void answer(BiConsumer<String, String> answer) throws IOException {
    classFiles("running").forEach((name, classFile) -> familyOf(name).addRunning(name, classFile));
    classFiles("compiled").forEach((name, classFile) -> familyOf(name).compiled.put(name, classFile));
    for (String row : request.apply("state")) {
      familyOf(row.split("\t")[0]).restore(Base64.getDecoder().decode(row.split("\t")[1]));
    }
    Map<String, EditedClass> edited = new TreeMap<>();
    for (Family family : families.values()) {
      family.match(facts, notes::add);
      for (EditedClass type : family.classes) edited.put(type.name, type);
    }
    for (Family family : families.values()) refuseOtherUsers(family, edited.values());
    try (Hierarchy hierarchy = new Hierarchy(edited, classFiles("known"), request.apply("path"))) {
      assemble(hierarchy);
      for (String name : hierarchy.missing) answer.accept("missing", name);
    }
    for (String refusal : refusals) answer.accept("refusal", refusal);
    if (!refusals.isEmpty()) return;
    for (String note : notes) answer.accept("note", note);
    Answer rows = new Answer(answer);
    rows.support(support.classes);
    for (Family family : families.values()) rows.family(family);
  }

  /** The copy of a Kotlin inline function may use a numbered class of the original, which the JVM has under another name. */
  private void refuseOtherUsers(Family family, Collection<EditedClass> all) {
    if (family.renamedClasses.isEmpty()) return;
    for (EditedClass user : all) {
      if (user.compiled == null || family.classes.contains(user) || !Code.isKotlin(user.source)) continue;
      for (MethodNode method : user.source.methods) {
        for (AbstractInsnNode each : method.instructions) {
          String owner = each instanceof MethodInsnNode ? ((MethodInsnNode) each).owner : null;
          if (
            !family.renamedClasses.contains(each instanceof FieldInsnNode ? ((FieldInsnNode) each).owner : owner)
          ) continue;
          refusals.add(
            Words.of(family.name) +
              " changes an object or a when in an inline function, which " +
              Words.of(user.name) +
              " shares"
          );
        }
      }
    }
  }

  private void assemble(Hierarchy hierarchy) {
    Placement placement = new Placement(hierarchy, facts, support, notes::add);
    try {
      for (EditedClass type : hierarchy.allEdited())
        if (keepsShape(type)) new Limits(type, hierarchy, refusals).check();
      if (!refusals.isEmpty()) return;
      for (EditedClass type : hierarchy.allEdited())
        if (keepsShape(type) && type.compiled != null) placement.place(type);
      Assembly.assembleAll(hierarchy, facts, support, placement);
    } catch (Refusal refusal) {
      refusals.add(refusal.getMessage());
    }
  }

  private static boolean keepsShape(EditedClass type) {
    return type.loaded != null && !type.layout.isRemoved;
  }

  private Family familyOf(String className) {
    return families.computeIfAbsent(Code.familyOf(className), Family::new);
  }

  private Map<String, byte[]> classFiles(String key) {
    Map<String, byte[]> files = new HashMap<>();
    for (String row : request.apply(key)) {
      byte[] classFile = Base64.getDecoder().decode(row);
      files.put(new ClassReader(classFile).getClassName(), classFile);
    }
    return files;
  }
}
