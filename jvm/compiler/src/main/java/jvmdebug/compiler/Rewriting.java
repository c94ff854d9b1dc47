package jvmdebug.compiler;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import jvmdebug.edits.Rewriter;

/** Answers the task {@code rewrite}, which is served here because this JVM is warm. */
final class Rewriting {

  private Rewriting() {}

  static Message answer(Message request) {
    Message answer = new Message();
    try {
      Rewriter.rewrite(request::all, answer::with);
      return answer.with("outcome", "rewritten");
    } catch (IOException | RuntimeException | LinkageError crash) {
      StringWriter said = new StringWriter();
      crash.printStackTrace(new PrintWriter(said));
      return new Message().with("outcome", "failed").with("output", said.toString());
    }
  }
}
