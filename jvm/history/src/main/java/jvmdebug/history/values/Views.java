package jvmdebug.history.values;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import jvmdebug.history.Agent;

/** Finds the container behind one of the JDK's iterators, views and wrappers. */
final class Views {

  private static final int MOST_LAYERS = 8;
  private static final List<String> LINKS = Arrays.asList("this$0", "root", "base", "map", "c", "m", "q", "l", "al");
  private static final Object NO_LINK = new Object();
  private static final Map<Class<?>, Object> BY_CLASS = new ConcurrentHashMap<>();

  private Views() {}

  /** Null if there is none that can be copied. */
  static Object ownerOf(Object view) throws Throwable {
    Object layer = view;
    for (int count = 0; count < MOST_LAYERS && layer != null && Shape.of(layer) == null; count++) {
      Class<?> type = layer.getClass();
      if (type.getClassLoader() != null) return null;
      Object link = BY_CLASS.get(type);
      if (link == null) BY_CLASS.put(type, (link = linkOf(type)));
      layer = link == NO_LINK ? null : (Object) ((MethodHandle) link).invokeExact(layer);
    }
    return Shape.of(layer) == null ? null : layer;
  }

  private static Object linkOf(Class<?> type) throws IllegalAccessException {
    for (Class<?> each = type; each.getName().startsWith("java.util."); each = each.getSuperclass()) {
      for (Field field : each.getDeclaredFields()) {
        if (!LINKS.contains(field.getName()) || Modifier.isStatic(field.getModifiers())) continue;
        return Agent.trusted.unreflectGetter(field).asType(MethodType.genericMethodType(1));
      }
    }
    return NO_LINK;
  }
}
