package jvmdebug.agent;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MutableCallSite;
import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import jvmdebug.agent.bytecode.Place;
import jvmdebug.agent.bytecode.SiteClass;
import org.objectweb.asm.Type;

/** One call in a method of the program's. What it leads to can change while frames are running the method. */
final class Site {

  private static final Type OBJECT = Type.getType(Object.class);

  final int id;
  final Place place;
  /** The internal name of the class that is called. */
  final String className;
  /** Weak, so that a site keeps no class of the program's loaded. */
  private final WeakReference<Class<?>> host;
  private final WeakReference<MutableCallSite> callSite;

  Site(int id, Class<?> host, String simpleName, Place place) throws Throwable {
    String hostName = Type.getInternalName(host);
    this.id = id;
    this.place = place;
    this.className = hostName.substring(0, hostName.lastIndexOf('/') + 1).concat(simpleName);
    this.host = new WeakReference<>(host);
    Class<?> type = JavaAgent.LOADER.defineBeside(host, new SiteClass(className, place).classFile());
    Field field = type.getDeclaredField(SiteClass.SITE);
    this.callSite = new WeakReference<>(
      (MutableCallSite) JavaAgent.LOADER.trustedLookup().unreflectGetter(field).invoke()
    );
  }

  /** The class that is called. */
  Class<?> type() throws ClassNotFoundException {
    return Class.forName(className.replace('/', '.'), true, host.get().getClassLoader());
  }

  MethodHandle compiled(String text, Object[] constants, Type result) throws Throwable {
    return CompiledCode.link(text, constants, host.get(), place.descriptor(result));
  }

  /** {@code condition} may be null. */
  void leadTo(Probe probe, MethodHandle condition, boolean isGuarded) throws Throwable {
    byte[] classFile = new TestClass(place, condition != null, isGuarded).classFile();
    setTarget(CompiledCode.load(classFile, new Object[] { probe, condition }, place.descriptor(OBJECT)));
  }

  /** It then holds on to nothing of the debugger's. */
  void turnOff() {
    MutableCallSite site = callSite.get();
    if (site == null) return;
    setTarget(MethodHandles.dropArguments(MethodHandles.constant(Object.class, null), 0, site.type().parameterList()));
  }

  private void setTarget(MethodHandle target) {
    MutableCallSite site = callSite.get();
    if (site == null) return;
    site.setTarget(target);
    MutableCallSite.syncAll(new MutableCallSite[] { site });
  }
}
