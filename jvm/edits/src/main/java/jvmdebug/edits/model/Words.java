package jvmdebug.edits.model;

import java.util.StringJoiner;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/** Classes and members as messages name them. */
public final class Words {

  private Words() {}

  public static String of(String className) {
    return className.replace('/', '.');
  }

  public static String of(FieldNode field) {
    return "the field " + field.name + " (" + simple(Type.getType(field.desc)) + ")";
  }

  public static String of(MethodNode method) {
    if (Code.isLambda(method)) return "a lambda";
    return (Code.isConstructor(method) ? "the constructor " : "the method " + method.name) + parameters(method.desc);
  }

  public static String parameters(String desc) {
    StringJoiner list = new StringJoiner(", ", "(", ")");
    for (Type type : Type.getArgumentTypes(desc)) list.add(simple(type));
    return list.toString();
  }

  public static String simple(Type type) {
    return type.getClassName().replaceAll(".*\\.", "");
  }
}
