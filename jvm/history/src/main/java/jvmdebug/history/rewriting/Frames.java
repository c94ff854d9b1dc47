package jvmdebug.history.rewriting;

import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FrameNode;

/** The verifier's frames for a rewritten method. To compute them anew would load classes. */
final class Frames {

  private final Survey survey;
  private final int strandSlot;

  Frames(Survey survey, int strandSlot) {
    this.survey = survey;
    this.strandSlot = strandSlot;
  }

  void update(FrameNode frame) {
    frame.local = withOwn(frame.local);
    frame.stack = new ArrayList<>(frame.stack);
    for (int at = 0; at < frame.stack.size(); at++) frame.stack.set(at, survey.inFrame(frame.stack.get(at)));
  }

  /** With the strand and the depth after the method's own slots. */
  List<Object> withOwn(List<Object> locals) {
    List<Object> all = new ArrayList<>();
    int slot = 0;
    for (Object type : locals) {
      all.add(survey.inFrame(type));
      slot += isWide(type) ? 2 : 1;
    }
    for (; slot < strandSlot; slot++) all.add(Opcodes.TOP);
    all.add(Run.STRAND);
    all.add(Opcodes.INTEGER);
    return all;
  }

  /** From the analyzer's form, in which a wide value has two entries. */
  List<Object> compact(List<Object> types) {
    List<Object> all = new ArrayList<>();
    int at = 0;
    while (at < types.size()) {
      all.add(survey.inFrame(types.get(at)));
      at += isWide(types.get(at)) ? 2 : 1;
    }
    return all;
  }

  private static boolean isWide(Object type) {
    return type == Opcodes.LONG || type == Opcodes.DOUBLE;
  }
}
