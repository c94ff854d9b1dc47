package jvmdebug.agent.bytecode;

import java.util.Arrays;
import java.util.List;
import jvmdebug.agent.bytecode.MethodOutline.Line;
import org.objectweb.asm.Type;

/** Where in a class a site's call goes, and the variables that it passes. */
public final class Place {

  public final String methodName;
  public final int[] slots;
  /** Every reference is an Object. */
  final Type[] types;
  public final boolean isInLoop;
  /** The names of all methods of the class that have loops. */
  public final List<String> looping;
  private final String methodDescriptor;
  private final String[] names;
  private final int line;
  /** A line can start several times in one method. */
  private final int occurrence;
  /** Of the method in which the line was first found. Lines move with edits elsewhere, and instructions do not. */
  private Long fingerprint;
  private int instruction;

  /** The text has the fields in the order of this constructor, each on a line. A variable is its type's letter, its slot, a space and its name. */
  public Place(String text) {
    String[] fields = text.split("\n", -1);
    methodName = fields[0];
    methodDescriptor = fields[1];
    line = Integer.parseInt(fields[2]);
    occurrence = Integer.parseInt(fields[3]);
    isInLoop = Boolean.parseBoolean(fields[4]);
    looping = Arrays.asList(fields[5].split(";"));
    slots = new int[fields.length - 6];
    types = new Type[slots.length];
    names = new String[slots.length];
    for (int at = 0; at < slots.length; at++) {
      String variable = fields[at + 6];
      types[at] = variable.startsWith("L") ? Type.getType(Object.class) : Type.getType(variable.substring(0, 1));
      slots[at] = Integer.parseInt(variable.substring(1, variable.indexOf(' ')));
      names[at] = variable.substring(variable.indexOf(' ') + 1);
    }
  }

  public String method() {
    return methodName.concat(methodDescriptor);
  }

  public String descriptor(Type result) {
    return Type.getMethodDescriptor(result, types);
  }

  /** The number of the instruction that the call goes before. Negative if this is not the code that was meant. */
  synchronized int instructionIn(MethodOutline method) {
    if (fingerprint != null) return fingerprint == method.fingerprint() ? instruction : -1;
    int seen = 0;
    for (Line each : method.lines()) {
      if (each.number != line || seen++ != occurrence) continue;
      fingerprint = method.fingerprint();
      instruction = each.instruction == 0 ? method.bodyStart() : each.instruction;
      for (int at = 0; at < slots.length; at++) slots[at] = method.slotOf(names[at], instruction, slots[at]);
      return instruction;
    }
    return -1;
  }
}
