package jvmdebug.agent.bytecode;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Puts the calls of sites into a class file. A call has no branch, so frames, lines and variables stay as they are. */
public final class Insertion {

  private Insertion() {}

  /** {@code places} has the internal names of the sites' classes. Null if none of them is in this code. */
  public static byte[] into(byte[] classFile, Map<Place, String> places) {
    ClassReader reader = new ClassReader(classFile);
    Map<String, MethodOutline> outlines = new HashMap<>();
    for (Place place : places.keySet()) outlines.put(place.method(), null);
    reader.accept(
      new ClassVisitor(Opcodes.ASM9) {
        @Override
        public MethodVisitor visitMethod(int access, String name, String descriptor, String generic, String[] thrown) {
          if (!outlines.containsKey(name.concat(descriptor))) return null;
          MethodOutline outline = new MethodOutline((access & Opcodes.ACC_STATIC) == 0 || !descriptor.startsWith("()"));
          outlines.put(name.concat(descriptor), outline);
          return outline;
        }
      },
      ClassReader.SKIP_FRAMES
    );

    Map<String, List<Call>> calls = new HashMap<>();
    for (Map.Entry<Place, String> each : places.entrySet()) {
      String method = each.getKey().method();
      int instruction = outlines.get(method) == null ? -1 : each.getKey().instructionIn(outlines.get(method));
      if (instruction < 0) continue;
      if (!calls.containsKey(method)) calls.put(method, new ArrayList<>());
      calls.get(method).add(new Call(each.getKey(), each.getValue(), instruction));
    }
    if (calls.isEmpty()) return null;

    // Given the reader, it copies the other methods byte for byte, so that frames which run them stay current.
    ClassWriter writer = new ClassWriter(reader, 0);
    reader.accept(
      new ClassVisitor(Opcodes.ASM9, writer) {
        @Override
        public MethodVisitor visitMethod(int access, String name, String descriptor, String generic, String[] thrown) {
          MethodVisitor copy = super.visitMethod(access, name, descriptor, generic, thrown);
          List<Call> own = calls.get(name.concat(descriptor));
          return own == null ? copy : new Inserter(copy, own);
        }
      },
      0
    );
    return writer.toByteArray();
  }

  private static final class Call {

    final Place place;
    final String owner;
    final int instruction;

    Call(Place place, String owner, int instruction) {
      this.place = place;
      this.owner = owner;
      this.instruction = instruction;
    }
  }

  private static final class Inserter extends InstructionVisitor {

    private final List<Call> calls;
    /** A frame names an unconstructed object by the label of its {@code new}, which a call may come in between. */
    private final Map<Label, Label> creations = new HashMap<>();
    private Label here;
    private int mostPassed;

    Inserter(MethodVisitor copy, List<Call> calls) {
      super(copy);
      this.calls = calls;
    }

    @Override
    public void visitLabel(Label label) {
      super.visitLabel((here = label));
    }

    @Override
    protected void before(int opcode, Object... operands) {
      for (Call call : calls) if (call.instruction == next) insert(call);
      if (opcode == Opcodes.NEW && here != null) mv.visitLabel(creationAt(here));
      here = null;
    }

    @Override
    public void visitFrame(int type, int localCount, Object[] locals, int stackCount, Object[] stack) {
      super.visitFrame(
        type,
        localCount,
        withCreations(locals, localCount),
        stackCount,
        withCreations(stack, stackCount)
      );
    }

    @Override
    public void visitMaxs(int stack, int locals) {
      super.visitMaxs(stack + mostPassed, locals);
    }

    private void insert(Call call) {
      Place place = call.place;
      for (int at = 0; at < place.slots.length; at++) {
        mv.visitVarInsn(place.types[at].getOpcode(Opcodes.ILOAD), place.slots[at]);
      }
      mv.visitMethodInsn(Opcodes.INVOKESTATIC, call.owner, SiteClass.PASS, place.descriptor(Type.VOID_TYPE), false);
      mostPassed = Math.max(mostPassed, 2 * place.slots.length);
    }

    private Object[] withCreations(Object[] types, int count) {
      Object[] copy = types == null ? null : types.clone();
      for (int at = 0; copy != null && at < count; at++) if (copy[at] instanceof Label) copy[at] = creationAt(
        (Label) copy[at]
      );
      return copy;
    }

    private Label creationAt(Label label) {
      if (!creations.containsKey(label)) creations.put(label, new Label());
      return creations.get(label);
    }
  }
}
