package jvmdebug.compiler;

import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Base64;
import jvmdebug.edits.Rewriter;
import jvmdebug.edits.model.Hierarchy;

/** Answers the task {@code rewrite}, which is served here because this JVM is warm. */
final class Rewriting {

  private Rewriting() {}

  /** Has a class with lambdas rewritten to itself, which loads most of what the first edit needs. */
  static void warmUp() throws IOException {
    try (InputStream input = Rewriter.class.getResourceAsStream("Rewriter.class")) {
      String classFile = Base64.getEncoder().encodeToString(Hierarchy.bytesOf(input));
      answer(new Message().with("running", classFile).with("compiled", classFile));
    }
  }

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
