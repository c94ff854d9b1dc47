import java.lang.management.ManagementFactory;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RecursiveAction;

/** Runs batches of tasks that do nothing, in the way that its argument names, and prints what one task takes. */
public class EmptyTasks {
    static final int BATCH = 1 << 14;
    static final int TASKS = 1024 * BATCH;
    static final ExecutorService POOL = Executors.newSingleThreadExecutor();
    static int sink;

    static final class Halves extends RecursiveAction {
        final int count;

        Halves(int count) {
            this.count = count;
        }

        protected void compute() {
            if (count > 1) invokeAll(new Halves(count / 2), new Halves(count / 2));
        }
    }

    public static void main(String[] args) throws Exception {
        var system = (com.sun.management.OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
        long cpu = system.getProcessCpuTime();
        long start = System.nanoTime();
        // The time includes the first captures, and the compiler's work.
        for (int tasks = 0; tasks < TASKS; tasks += BATCH) batch(args[0]);
        System.out.println("took " + (System.nanoTime() - start) / TASKS + " ns, CPU " + (system.getProcessCpuTime() - cpu) / TASKS + " ns");
        System.exit(0);
    }

    static void batch(String way) throws Exception {
        switch (way) {
            case "execute" -> {
                for (int i = 0; i < BATCH; i++) POOL.execute(() -> {});
            }
            case "capturing" -> {
                for (int i = 0; i < BATCH; i++) {
                    int number = i;
                    POOL.execute(() -> sink = number);
                }
            }
            case "submit" -> {
                for (int i = 0; i < BATCH; i++) POOL.submit(() -> {});
            }
            case "fork" -> new Halves(BATCH).invoke();
            case "stages" -> {
                CompletableFuture<Void> first = new CompletableFuture<>();
                CompletableFuture<Void> last = first;
                for (int i = 0; i < BATCH; i++) last = last.thenRun(() -> {});
                first.complete(null);
            }
            default -> throw new IllegalArgumentException(way);
        }
        POOL.submit(() -> {}).get();
    }
}
