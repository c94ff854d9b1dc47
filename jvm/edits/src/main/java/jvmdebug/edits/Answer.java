package jvmdebug.edits;

import static org.objectweb.asm.Opcodes.ACC_SYNTHETIC;

import java.io.IOException;
import java.util.Base64;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.BiConsumer;
import jvmdebug.edits.model.Code;
import jvmdebug.edits.model.EditedClass;
import jvmdebug.edits.model.Layout;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/** Writes the class files for the JVM, and what the debugger needs in order to show each class as its source reads. */
final class Answer {

  private static final int FLAGS = 0xffff;

  private final BiConsumer<String, String> answer;

  Answer(BiConsumer<String, String> answer) {
    this.answer = answer;
  }

  void support(Map<String, byte[]> classes) {
    for (byte[] classFile : classes.values()) row("part", classFile);
  }

  void family(Family family) throws IOException {
    if (family.isPlain()) return;
    row("state", family.name, family.state());
    for (EditedClass type : family.classes) {
      if (!family.isChanged(type)) continue;
      row("class", type.layout.loaded, type.loaded == null ? "free" : "kept");
      for (byte[] companion : type.layout.companions.values()) row("part", companion);
      for (ClassNode glue : type.glue.values()) row("part", Code.write(glue));
      for (String part : type.layout.parts()) row("partOf", type.name, part);
      if (type.loaded != null) members(type);
    }
  }

  private void members(EditedClass type) {
    Layout layout = type.layout;
    layout.methods.forEach((key, added) -> {
      int access = (added.access & FLAGS) | (layout.retired.contains(key) ? ACC_SYNTHETIC : 0);
      row("method", type.name, added.name, added.desc, added.generic, access, added.place, added.entry);
    });
    for (FieldNode field : type.source.fields) {
      Layout.Field added = layout.fields.get(Code.key(field));
      if (added == null) continue;
      String start = added.start.name().toLowerCase(Locale.ROOT);
      int access = field.access & FLAGS;
      row("field", type.name, field.name, field.desc, field.signature, access, added.holder, start, added.loadedName);
    }
    for (MethodNode method : type.loaded.methods) {
      if (layout.retired.contains(Code.key(method))) row("removed", type.name, method.name, method.desc);
    }
    for (FieldNode field : type.loaded.fields) {
      if (Code.twin(type.source, field) == null) row("removed", type.name, field.name, field.desc);
    }
    layout.lambdaNames.forEach((name, compiled) -> row("lambda", type.name, name, compiled));
  }

  private void row(String key, Object... columns) {
    StringJoiner row = new StringJoiner("\t");
    for (Object each : columns) {
      if (each instanceof byte[]) row.add(Base64.getEncoder().encodeToString((byte[]) each));
      else if (each instanceof Layout.Place) {
        Layout.Place place = (Layout.Place) each;
        row.add(place.holder).add(place.name).add(place.desc);
      } else row.add(each == null ? "" : each.toString());
    }
    answer.accept(key, row.toString());
  }
}
