package jvmdebug.async;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;

class RecorderTest {

  private static final Point EXECUTE = Point.at("Pool", "execute(").schedules(Operand.THIS, Point.QUEUED, "Submitted");
  private static final Point ATTACH = Point.at("Stage", "<init>(").schedules(Operand.THIS, Point.KEPT, "Attached");

  private record Request(Object task, String client) {}

  private final Recorder recorder = new Recorder(null);

  /** The thread's name stands for the request, since a capture has it. */
  private void schedule(Object task, Point point, String client) {
    Thread thread = Thread.currentThread();
    String name = thread.getName();
    thread.setName(client);
    if (!recorder.skips(task, point)) recorder.scheduled(task, point);
    thread.setName(name);
  }

  private Capture run(Object task) {
    recorder.take(task);
    Capture capture = current();
    recorder.strands.get().idle();
    return capture;
  }

  private Capture current() {
    return recorder.strands.get().capture();
  }

  @Test
  void givesARunItsOwnRequestOrNone() {
    Random random = new Random(1);
    List<Object> reused = new ArrayList<>();
    for (int i = 0; i < 6; i++) reused.add(new Semaphore(0));
    List<Request> waiting = new ArrayList<>();
    int known = 0;
    for (int step = 0; step < 200_000; step++) {
      if (random.nextInt(50) == 0) recorder.sortOf(reused.get(0)).pause();
      if (random.nextInt(10) == 0) Budget.round++;
      if (random.nextInt(6) >= waiting.size()) {
        waiting.add(new Request(reused.get(random.nextInt(reused.size())), "client " + step));
        schedule(waiting.get(waiting.size() - 1).task, EXECUTE, "client " + step);
        continue;
      }
      // In any order, as several pools would.
      Request request = waiting.remove(random.nextInt(waiting.size()));
      Capture capture = run(request.task);
      if (capture == Capture.SKIPPED || capture == Capture.AMBIGUOUS) continue;
      assertEquals(request.client, capture.hops[1]);
      known++;
    }
    assertTrue(known > 100, "only " + known);
  }

  @Test
  void forgetsARejectedTask() {
    Object task = new Object();
    schedule(task, EXECUTE, "refused");
    recorder.withdrawn(task);
    schedule(task, EXECUTE, "taken");
    assertEquals("taken", run(task).hops[1]);
  }

  @Test
  void returnsToTheOuterTaskAfterOneThatWasSkipped() {
    Object outer = new Object();
    Object stage = new Object();
    Object skipped = new FutureTask<>(() -> null);
    schedule(outer, EXECUTE, "outer");
    schedule(stage, ATTACH, "stage");
    recorder.sortOf(skipped).pause();
    Strand strand = recorder.strands.get();

    recorder.take(outer);
    recorder.begin(skipped, false);
    assertSame(Capture.SKIPPED, current());
    recorder.begin(stage, false);
    assertEquals("stage", current().hops[1]);
    strand.leave();
    recorder.begin("never scheduled", false);
    assertSame(Capture.SKIPPED, current());
    strand.leave();
    strand.leave();
    assertEquals("outer", current().hops[1]);
  }

  @Test
  void keepsAChainThatNeverEndsAtItsDepthWithItsOrigin() {
    Object task = new Object();
    schedule(task, EXECUTE, "origin");
    for (int turn = 1; turn < 100; turn++) {
      recorder.take(task);
      Budget.round++;
      schedule(task, EXECUTE, "turn " + turn);
    }
    Capture last = run(task);
    assertEquals(2 * Capture.MAX_HOPS, last.hops.length);
    assertEquals(List.of("turn 99", "origin", 90L), List.of(last.hops[1], last.hops[19], last.omitted));
  }

  @Test
  void saysThatATaskWasSkippedOnceItsEntryHasMadeRoom() {
    Queue<Object> tasks = new ArrayDeque<>();
    int room = Table.BUCKETS * Table.BUCKET_SIZE;
    for (int i = 0; i < 2 * room; i++) {
      Object task = new FutureTask<>(() -> null);
      tasks.add(task);
      recorder.scheduled(task, EXECUTE);
    }
    Budget.round++;
    int kept = 0;
    for (Object task : tasks) {
      Capture capture = run(task);
      assertNotSame(Capture.NONE, capture);
      if (capture != Capture.SKIPPED) kept++;
    }
    assertTrue(kept > room / 2 && kept <= room, "kept " + kept);
  }
}
