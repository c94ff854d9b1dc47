package jvmdebug.terminal;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/** On Windows a command line is one text, which Java does not tell. The child is given that same text. */
final class WindowsArguments {

  private static final String SCRIPT =
    "$parent = (Get-CimInstance Win32_Process -Filter \"ProcessId=$PID\").ParentProcessId;" +
    "$line = (Get-CimInstance Win32_Process -Filter \"ProcessId=$parent\").CommandLine;" +
    "[Convert]::ToBase64String([Text.Encoding]::Unicode.GetBytes($line))";

  private WindowsArguments() {}

  static List<String> ofThisJvm() throws Undebuggable {
    // Otherwise ProcessBuilder escapes the quotes.
    if ("false".equalsIgnoreCase(System.getProperty("jdk.lang.Process.allowAmbiguousCommands"))) {
      throw new Undebuggable("It sets jdk.lang.Process.allowAmbiguousCommands to false. Remove that, or use F5.");
    }
    String shell = System.getenv("SystemRoot") + "\\System32\\WindowsPowerShell\\v1.0\\powershell.exe";
    String script = Base64.getEncoder().encodeToString(SCRIPT.getBytes(UTF_16LE));
    try {
      Process process = new ProcessBuilder(shell, "-NoProfile", "-NonInteractive", "-EncodedCommand", script)
        .redirectError(new File("NUL"))
        .start();
      process.getOutputStream().close();
      String answer = new String(Bytes.of(process.getInputStream()), US_ASCII).trim();
      if (answer.isEmpty()) throw new IOException("It gave no answer.");
      return piecesOf(new String(Base64.getDecoder().decode(answer), UTF_16LE));
    } catch (IOException | IllegalArgumentException failure) {
      throw new Undebuggable("PowerShell did not tell its command line, so use F5. " + failure.getMessage());
    }
  }

  /**
   * What follows the executable, cut at each space, also inside quotes. ProcessBuilder leaves a piece with no space as it
   * is, and joins the pieces with one.
   */
  static List<String> piecesOf(String line) throws Undebuggable {
    List<String> pieces = new ArrayList<>();
    StringBuilder piece = new StringBuilder();
    boolean isQuoted = false;
    boolean isEscaped = false;
    boolean isExecutable = true;
    for (char each : (line.trim() + " ").toCharArray()) {
      if (each == '"' && !isEscaped) isQuoted = !isQuoted;
      isEscaped = each == '\\' && !isEscaped;
      if (each != ' ' && each != '\t') {
        piece.append(each);
        continue;
      }
      if (isQuoted && !isExecutable && (each == '\t' || piece.length() == 0)) {
        throw new Undebuggable("An argument has a tab or two spaces in a row, which cannot be passed on. Use F5.");
      }
      if (!isExecutable && piece.length() > 0) pieces.add(piece.toString());
      isExecutable &= isQuoted;
      piece.setLength(0);
    }
    return pieces;
  }
}
