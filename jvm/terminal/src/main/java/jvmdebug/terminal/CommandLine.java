package jvmdebug.terminal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** This JVM's arguments as its launcher got them. Its properties will not do: they join the program's with spaces. */
final class CommandLine {

  static final boolean IS_WINDOWS = File.separatorChar == '\\';

  private static final File PROCESS = new File("/proc/self");
  private static final String TICKET = "-D" + Ticket.PROPERTY + "=";
  /** Nobody else writes the options in this order. */
  private static final String DEBUG_AGENT = "-agentlib:jdwp=quiet=y,suspend=y,server=n,transport=dt_socket,address=";

  /** Whether it had the debug agent of another child, which is left out here. */
  final boolean hadStaleAgent;
  /** With {@link #isRaw}, each character stands for one byte. */
  private final List<String> arguments = new ArrayList<>();
  private final boolean isRaw;

  private CommandLine(List<String> given, boolean isRaw) throws Undebuggable {
    this.isRaw = isRaw;
    boolean hasAgent = false;
    for (String each : given) {
      // Java closes all but the first three descriptors in a process that it starts, and a pipe can be read only once.
      if (each.contains("/dev/fd/") || each.contains("/proc/self/fd/") || each.equals("@/dev/stdin")) {
        throw new Undebuggable("An argument names an open file descriptor, as <(\u2026) does. Pass a file instead.");
      }
      boolean isAgent = each.startsWith(DEBUG_AGENT);
      hasAgent |= isAgent;
      if (!isAgent && !each.startsWith(TICKET)) arguments.add(each);
    }
    hadStaleAgent = hasAgent;
  }

  static CommandLine ofThisJvm() throws IOException, Undebuggable {
    if (IS_WINDOWS) return new CommandLine(WindowsArguments.ofThisJvm(), false);
    File file = new File(PROCESS, "cmdline");
    if (!file.exists()) return new CommandLine(fromProcessHandle(), false);
    List<String> words = Arrays.asList(new String(Bytes.of(file), ISO_8859_1).split("\0", -1));
    return new CommandLine(words.subList(1, words.size() - 1), true);
  }

  static File executable() throws IOException {
    File link = new File(PROCESS, "exe");
    if (!IS_WINDOWS && link.exists()) return link.getCanonicalFile();
    return new File(System.getProperty("java.home"), IS_WINDOWS ? "bin\\java.exe" : "bin/java");
  }

  /** Agents start in the order given, so the last of these runs when the debugger has let the JVM go on. */
  List<String> debugged(File ticket, int port, File jar) throws IOException, Undebuggable {
    return with(TICKET + ticket, DEBUG_AGENT + "127.0.0.1:" + port, "-javaagent:" + jar + "=" + Agent.BEGIN);
  }

  List<String> plain() throws IOException, Undebuggable {
    return with();
  }

  private List<String> with(String... options) throws IOException, Undebuggable {
    List<String> command = new ArrayList<>();
    command.add(executable().getPath());
    command.addAll(Arrays.asList(options));
    if (!isRaw) {
      command.addAll(arguments);
      return command;
    }
    Charset charset = charsetOfCommands();
    StringBuilder script = new StringBuilder("exec");
    for (int index = 1; index <= command.size(); index++) script.append(" \"${").append(index).append("}\"");
    boolean needsShell = false;
    for (String each : arguments) {
      byte[] bytes = each.getBytes(ISO_8859_1);
      String text = new String(bytes, charset);
      if (Arrays.equals(text.getBytes(charset), bytes)) {
        command.add(text);
        script.append(" \"${").append(command.size()).append("}\"");
      } else {
        needsShell = true;
        script.append(' ').append(shellWord(each));
      }
    }
    if (needsShell) {
      requireShellNames();
      command.addAll(0, Arrays.asList("/bin/sh", "-c", script.toString(), "sh"));
    }
    return command;
  }

  /** The one in which ProcessBuilder writes arguments. */
  private static Charset charsetOfCommands() {
    boolean isOld = Double.parseDouble(System.getProperty("java.specification.version")) < 18;
    return isOld ? Charset.defaultCharset() : Charset.forName(System.getProperty("sun.jnu.encoding"));
  }

  /** For bytes that no text in that charset gives. */
  private static String shellWord(String bytes) {
    StringBuilder word = new StringBuilder("'");
    for (char each : bytes.toCharArray()) {
      if (each > 127) word.append("'\"$(printf '\\").append(Integer.toOctalString(each)).append("')\"'");
      else word.append(each == '\'' ? "'\\''" : String.valueOf(each));
    }
    return word.append('\'').toString();
  }

  /** Dash drops a variable such as spring.profiles.active. Bash passes it on. */
  private static void requireShellNames() throws IOException, Undebuggable {
    if (new File("/bin/sh").getCanonicalFile().getName().equals("bash")) return;
    for (String name : System.getenv().keySet()) {
      if (name.matches("[A-Za-z_]\\w*|BASH_FUNC_.*")) continue;
      throw new Undebuggable("An argument is not text in the locale's encoding. Set LANG to a locale that has it.");
    }
  }

  private static List<String> fromProcessHandle() throws Undebuggable {
    try {
      Class<?> handle = Class.forName("java.lang.ProcessHandle");
      Object info = handle.getMethod("info").invoke(handle.getMethod("current").invoke(null));
      Object arguments = Class.forName("java.lang.ProcessHandle$Info").getMethod("arguments").invoke(info);
      return Arrays.asList((String[]) ((Optional<?>) arguments).get());
    } catch (ReflectiveOperationException | RuntimeException unknown) {
      throw new Undebuggable("On this system, its Java cannot tell its exact arguments. Use Java 11 or later, or F5.");
    }
  }
}
