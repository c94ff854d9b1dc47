package jvmdebug;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.invoke.MethodHandle;
import java.util.Base64;
import java.util.Optional;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(Started.class)
class ProgramTest {

  private static final String CONCAT = "virtual;concat;(Ljava/lang/String;)Ljava/lang/String;";

  /** What the debugger compiles from {@code name -> greeting.concat(name)}. */
  public static final class Greeter extends Program {

    @Override
    protected Object run(Object[] captured, Object[] args) throws Throwable {
      return ((MethodHandle) constants[constants.length - 1]).invokeExact(captured[0], args[0]);
    }
  }

  @Test
  @SuppressWarnings("unchecked")
  void makesAClosureWithTheDefaultMethodsOfItsInterface() throws Throwable {
    Program program = load("itself\n" + CONCAT, Function.class, String.class);
    var greet = (Function<String, String>) program.closure(new Object[] { "Hi " });
    assertEquals("Hi Ann", greet.apply("Ann"));
    assertEquals(6, greet.andThen(String::length).apply("Ann"));
    assertTrue(greet.getClass().isSynthetic());
    assertNotEquals(greet, program.closure(new Object[] { "Hi " }));
  }

  private interface Greeting extends Serializable {
    String of(String name);
  }

  @Test
  void makesALambdaOfAHiddenInterfaceThatComesBackFromAStream() throws Throwable {
    var bytes = new ByteArrayOutputStream();
    new ObjectOutputStream(bytes).writeObject(
      load("itself\n" + CONCAT, Greeting.class, String.class).closure(new Object[] { "Hi " })
    );
    var copy = (Greeting) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    assertEquals("Hi Ann", copy.of("Ann"));
  }

  @Test
  void leavesTheInterfaceToALateCall() throws Throwable {
    Object greet = load(CONCAT, String.class).closure(new Object[] { "Hi " });
    assertEquals(
      Optional.of("Hi Ann"),
      new Late(false).apply("call", "map", new Object[] { Optional.of("Ann"), greet })
    );
  }

  @Test
  void givesEachProgramALoaderThatCanBeCollected() throws Throwable {
    assertNotSame(load(CONCAT, String.class).getClass(), load(CONCAT, String.class).getClass());
  }

  private Program load(String links, Object... constants) throws Throwable {
    try (InputStream classFile = getClass().getResourceAsStream("ProgramTest$Greeter.class")) {
      String text = Base64.getEncoder().encodeToString(classFile.readAllBytes()) + "\n" + links;
      return Program.load(text, constants, getClass(), constants.length - 1, 1, -1);
    }
  }
}
