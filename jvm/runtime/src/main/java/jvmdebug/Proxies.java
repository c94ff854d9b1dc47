package jvmdebug;

import java.lang.invoke.MethodHandle;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** In compiled code too, a field of a proxy means the field of its target. The debugger has the same table of kinds. */
public final class Proxies {

  private static final String HIBERNATE = "$$_hibernate_interceptor";
  private static final String ENHANCED = "$$_hibernate_attributeInterceptor";
  private static final String CGLIB = "CGLIB$CALLBACK_0";
  private static final String MOCKITO = "mockitoInterceptor";
  private static final int MAX_CHAIN = 8;
  /** The field that marks a class as a proxy's, by class name. A key that was a class would keep its loader alive. */
  private static final Map<String, String> markers = new ConcurrentHashMap<>();

  private Proxies() {}

  /** Lets one read of a field skip all this. It remembers one class, since a hot read seldom meets another. */
  public static final class Plain {

    private Class<?> known;

    public boolean test(Object object) {
      if (object == null || object.getClass() == known) return true;
      if (!markerOf(object).isEmpty()) return false;
      known = object.getClass();
      return true;
    }
  }

  public static Object get(MethodHandle getter, Class<?> owner, String name, Object object) throws Throwable {
    Object id = object == null ? null : idOfUnloaded(object, name);
    return id != null ? id : getter.invoke(holder(object, owner, name));
  }

  /** An entity that is not loaded has only its key. Null if this is not that field of such an entity. */
  static Object idOfUnloaded(Object object, String name) throws Throwable {
    Object lazy = markerOf(object).equals(HIBERNATE) ? at(object, HIBERNATE) : null;
    Method getId = lazy != null && at(lazy, "target") == null ? (Method) at(lazy, "getIdentifierMethod") : null;
    return getId != null && getId.getName().equalsIgnoreCase("get" + name) ? at(lazy, "id") : null;
  }

  public static Object set(MethodHandle setter, Class<?> owner, String name, Object object, Object value)
    throws Throwable {
    return setter.invoke(holder(object, owner, name), value);
  }

  private static Object holder(Object object, Class<?> owner, String name) throws Throwable {
    boolean isMachinery =
      object == null || (owner == object.getClass() && !markerOf(object).equals(ENHANCED)) || name.startsWith("$$");
    Object target = isMachinery ? object : targetOf(object, name);
    return owner.isInstance(target) ? target : object;
  }

  /** The object itself if it is no proxy. Throws if its target would have to be loaded to get at the field {@code name}. */
  static Object targetOf(Object object, String name) throws Throwable {
    Object target = object;
    for (int length = 0; length < MAX_CHAIN; length++) {
      Object next = behind(target, name);
      if (next == null || next == target) break;
      target = next;
    }
    return target;
  }

  private static Object behind(Object proxy, String name) throws Throwable {
    String marker = markerOf(proxy);
    if (marker.isEmpty()) return null;
    Object handler = at(proxy, marker);
    if (marker.equals(MOCKITO)) return at(handler, "mockCreationSettings", "defaultAnswer", "delegatedObject");
    if (marker.equals("bean")) return call(proxy, "arc_contextualInstance");
    if (marker.equals(HIBERNATE)) return handler == null ? null : loaded(at(handler, "target"), name);
    if (marker.equals(ENHANCED)) {
      boolean isLazy = handler != null && handler.getClass().getSimpleName().startsWith("EnhancementAsProxy");
      return isLazy && at(proxy, name) != at(handler, "entityKey", "identifier") ? loaded(null, name) : null;
    }
    Object source =
      handler != null && handler.getClass().getName().startsWith("org.springframework.aop.")
        ? at(handler, "advised", "targetSource")
        : null;
    // A pool's target would have to be given back.
    return source == null
      ? null
      : find(source.getClass(), "maxSize") != null
        ? loaded(null, name)
        : call(source, "getTarget");
  }

  private static Object loaded(Object target, String name) {
    if (target != null) return target;
    throw new IllegalStateException(
      "A proxy whose target is not loaded has no " + name + ". Call one of its methods, such as a getter."
    );
  }

  private static String markerOf(Object object) {
    Class<?> type = object.getClass();
    String name = type.getName();
    String marker = markers.get(name);
    if (marker != null) return marker;
    marker = object instanceof Proxy ? "h" : name.endsWith("_ClientProxy") ? "bean" : "";
    for (Class<?> above = type; above != null; above = above.getSuperclass()) {
      for (Class<?> each : above.getInterfaces())
        if (each.getName().endsWith(".PersistentAttributeInterceptable")) marker = ENHANCED;
    }
    if (name.contains("$HibernateProxy")) marker = HIBERNATE;
    if (name.contains("CGLIB$$")) marker = CGLIB;
    if (name.contains("$MockitoMock$")) marker = MOCKITO;
    markers.put(name, marker);
    return marker;
  }

  /** The value at the end of a path of fields. Null if one of them is missing. */
  private static Object at(Object start, String... path) throws Throwable {
    Object value = start;
    for (String name : path) {
      Field field = value == null ? null : find(value.getClass(), name);
      value = field == null ? null : Members.lookup.unreflectGetter(field).invoke(value);
    }
    return value;
  }

  private static Object call(Object object, String name) throws Throwable {
    return Members.lookup.unreflect(object.getClass().getMethod(name)).invoke(object);
  }

  static Field find(Class<?> owner, String name) {
    for (Class<?> type = owner; type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) if (field.getName().equals(name)) return field;
    }
    return null;
  }
}
