package jvmdebug;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.invoke.MethodType;
import java.util.function.Function;

/**
 * Writes the class in which the JDK takes a lambda to be declared. It names only classes of the JDK, so it can be put
 * into any loader:
 *
 * <pre>
 * static WeakReference&lt;Function&gt; revive;
 * static Object lambda(Function code, Object a, Object b) { return code.apply(new Object[] { a, b }); }
 * static Object $deserializeLambda$(SerializedLambda form) { return revive.get().apply(form); }
 * </pre>
 */
final class LambdaHost {

  private static final int STATIC = 0x8;
  private static final int SYNTHETIC = 0x1000;

  private final ByteArrayOutputStream poolBytes = new ByteArrayOutputStream();
  private final DataOutputStream pool = new DataOutputStream(poolBytes);
  private final ByteArrayOutputStream bodyBytes = new ByteArrayOutputStream();
  private final DataOutputStream body = new DataOutputStream(bodyBytes);
  private int entries = 1;

  private LambdaHost() {}

  static MethodType lambdaType(int parameterCount) {
    return MethodType.genericMethodType(parameterCount).insertParameterTypes(0, Function.class);
  }

  static byte[] classFile(String name, int parameterCount) throws IOException {
    return new LambdaHost().write(name.replace('.', '/'), parameterCount);
  }

  private byte[] write(String name, int count) throws IOException {
    int self = entry(7, text(name));
    int object = entry(7, text("java/lang/Object"));
    int function = entry(7, text("java/util/function/Function"));
    String weak = "java/lang/ref/WeakReference";
    int apply = member(11, function, "apply", "(Ljava/lang/Object;)Ljava/lang/Object;");
    int revive = member(9, self, "revive", "L" + weak + ";");
    int get = member(10, entry(7, text(weak)), "get", "()Ljava/lang/Object;");
    words(SYNTHETIC, self, object, 0, 1, STATIC, text("revive"), text("L" + weak + ";"), 0, 2);

    ByteArrayOutputStream code = new ByteArrayOutputStream();
    // aload_0, sipush, anewarray
    bytes(code, 0x2a, 0x11, 0, count, 0xbd, 0, object);
    // dup, sipush, aload, aastore
    for (int at = 0; at < count; at++) bytes(code, 0x59, 0x11, 0, at, 0x19, at + 1, 0x53);
    // invokeinterface, areturn
    bytes(code, 0xb9, 0, apply, 2, 0, 0xb0);
    method("lambda", lambdaType(count).toMethodDescriptorString(), count + 1, code);
    code.reset();
    // getstatic, invokevirtual, aload_0, invokeinterface, areturn
    bytes(code, 0xb2, 0, revive, 0xb6, 0, get, 0x2a, 0xb9, 0, apply, 2, 0, 0xb0);
    method("$deserializeLambda$", "(Ljava/lang/invoke/SerializedLambda;)Ljava/lang/Object;", 1, code);
    words(0);

    ByteArrayOutputStream file = new ByteArrayOutputStream();
    bytes(file, 0xca, 0xfe, 0xba, 0xbe, 0, 0, 0, 52, 0, entries);
    poolBytes.writeTo(file);
    bodyBytes.writeTo(file);
    return file.toByteArray();
  }

  private void method(String name, String descriptor, int locals, ByteArrayOutputStream code) throws IOException {
    words(
      STATIC | SYNTHETIC,
      text(name),
      text(descriptor),
      1,
      text("Code"),
      0,
      12 + code.size(),
      5,
      locals,
      0,
      code.size()
    );
    code.writeTo(body);
    words(0, 0);
  }

  private int member(int tag, int owner, String name, String descriptor) throws IOException {
    return entry(tag, owner, entry(12, text(name), text(descriptor)));
  }

  private int text(String text) throws IOException {
    pool.write(1);
    pool.writeUTF(text);
    return entries++;
  }

  private int entry(int tag, int... references) throws IOException {
    pool.write(tag);
    for (int reference : references) pool.writeShort(reference);
    return entries++;
  }

  private void words(int... words) throws IOException {
    for (int word : words) body.writeShort(word);
  }

  private static void bytes(ByteArrayOutputStream output, int... bytes) {
    for (int each : bytes) output.write(each);
  }
}
