package jvmdebug.terminal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import org.junit.jupiter.api.Test;

class WindowsArgumentsTest {

  @Test
  void givesPiecesThatJoinToTheSameArguments() throws Undebuggable {
    assertEquals(
      List.of("-Dname=\"a", "b\"", "Main", "\"\"", "\\\"", "\"C:\\\\\"", "last"),
      WindowsArguments.piecesOf("\"C:\\Program Files\\java.exe\"  -Dname=\"a b\"\tMain \"\" \\\"  \"C:\\\\\"  last ")
    );
  }

  @Test
  void refusesWhatOneSpaceCannotStandFor() {
    assertThrows(Undebuggable.class, () -> WindowsArguments.piecesOf("java Main \"a  b\""));
    assertThrows(Undebuggable.class, () -> WindowsArguments.piecesOf("java Main \"a\tb\""));
  }
}
