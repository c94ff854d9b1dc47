package jvmdebug.tests;

import java.lang.reflect.Method;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.Test;
import org.junit.experimental.categories.Category;
import org.junit.runner.Description;
import org.junit.runner.manipulation.Filter;

/** The selected tests among those that one runner describes. */
final class JUnit4Plan extends Filter {

  /**
   * The tests that have yet to report. A description has several if parameter sets share a name, or if it stands in for
   * a class that is ignored or cannot be run.
   */
  final Map<Description, Deque<TestId>> chosen = new LinkedHashMap<>();
  boolean leavesSomeOut;

  private final Class<?> root;
  private final List<Selection> selections;
  private final Set<Description> done;
  private final Map<String, Integer> invocations = new HashMap<>();

  JUnit4Plan(Class<?> root, Description description, List<Selection> selections, Set<Description> done) {
    this.root = root;
    this.selections = selections;
    this.done = done;
    visit(description);
  }

  static boolean standsForClass(Description description) {
    String method = description.getMethodName();
    return method == null ? description.getTestClass() != null : method.equals("initializationError");
  }

  /** Runners add their parameters to the method's name, as in `fits[0]` and `fits(3) [0]`. */
  TestId identify(Description description) {
    String name = description.getMethodName();
    if (description.getTestClass() == null) {
      TestId test = new TestId(root.getName(), "");
      if (!description.isTest()) return test;
      return test.withoutMethod(name != null ? name : description.getDisplayName());
    }
    TestId owner = new TestId(description.getClassName(), "");
    if (standsForClass(description)) return owner;
    String method = methodIn(name, description.getTestClass());
    if (method.isEmpty()) return owner.withoutMethod(name);
    TestId test = owner.method(method);
    if (method.equals(name)) return test;
    int number = invocations.getOrDefault(test.selector(), 0) + 1;
    invocations.put(test.selector(), number);
    return test.invocation(number);
  }

  /** The name of a Kotlin function may itself have parentheses. */
  private static String methodIn(String name, Class<?> type) {
    String written = name.split("\\[", 2)[0];
    if (written.contains("(")) {
      for (Method method : type.getMethods()) if (method.getName().equals(written)) return written;
    }
    return name.split("\\s*[\\[(]", 2)[0];
  }

  private void visit(Description description) {
    for (Description child : description.getChildren()) visit(child);
    if (!description.isTest()) return;
    if (standsForClass(description)) chooseMethodsOf(description);
    else choose(description, identify(description), description.getAnnotation(Category.class), false);
  }

  private void chooseMethodsOf(Description standIn) {
    Set<String> names = new HashSet<>();
    Class<?> type = standIn.getTestClass() != null ? standIn.getTestClass() : root;
    for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
      for (Method method : owner.getDeclaredMethods()) {
        if (!method.isAnnotationPresent(Test.class) || !names.add(method.getName())) continue;
        choose(standIn, new TestId(type.getName(), method.getName()), method.getAnnotation(Category.class), true);
      }
    }
    // A wildcard also finds base classes that have a runner and no tests.
    boolean named = false;
    for (Selection selection : selections) named |= !selection.hasClassWildcard();
    if (names.isEmpty() && named) choose(standIn, new TestId(type.getName(), ""), null, true);
  }

  private void choose(Description description, TestId test, Category own, boolean anyInvocation) {
    List<String> categories = new ArrayList<>();
    addNames(own, categories);
    Class<?> type = description.getTestClass();
    if (type != null) addNames(type.getAnnotation(Category.class), categories);
    boolean taken = false;
    for (Selection selection : selections) {
      if (!selection.takes(test, categories) || !(anyInvocation || selection.takesInvocation(test))) continue;
      // The class that was loaded may be only the outer one of a name that does not exist.
      if (!selection.className.equals(root.getName())) continue;
      selection.matched = true;
      taken = true;
    }
    if (!taken || done.contains(description)) {
      leavesSomeOut = true;
      return;
    }
    if (!chosen.containsKey(description)) chosen.put(description, new ArrayDeque<>());
    chosen.get(description).add(test);
  }

  private static void addNames(Category category, List<String> names) {
    if (category != null) for (Class<?> type : category.value()) addWithSupertypes(type, names);
  }

  private static void addWithSupertypes(Class<?> type, List<String> names) {
    if (type == null) return;
    names.add(type.getName());
    addWithSupertypes(type.getSuperclass(), names);
    for (Class<?> implemented : type.getInterfaces()) addWithSupertypes(implemented, names);
  }

  @Override
  public boolean shouldRun(Description description) {
    if (chosen.containsKey(description)) return true;
    for (Description child : description.getChildren()) if (shouldRun(child)) return true;
    return false;
  }

  @Override
  public String describe() {
    return "the selected tests";
  }
}
