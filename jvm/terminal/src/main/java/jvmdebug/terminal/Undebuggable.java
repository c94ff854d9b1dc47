package jvmdebug.terminal;

/** The program runs without the debugger, and the user is told why. */
final class Undebuggable extends Exception {

  private static final long serialVersionUID = 1;

  Undebuggable(String why) {
    super(why);
  }
}
