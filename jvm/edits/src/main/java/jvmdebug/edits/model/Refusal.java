package jvmdebug.edits.model;

/** An edit cannot be applied to a running program. The message is a clause that names the class and the change. */
public final class Refusal extends RuntimeException {

  private static final long serialVersionUID = 1;

  public Refusal(String reason) {
    super(reason);
  }
}
