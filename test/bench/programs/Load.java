import java.io.*;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.util.*;
import java.util.concurrent.locks.LockSupport;

/** A program whose size is set by its arguments. The packages `chain` and `idle` are generated. */
public class Load {
    record Ticket(int number, String label) {}

    public static void main(String[] args) throws Exception {
        int[] sizes = Arrays.stream(args).skip(1).mapToInt(Integer::parseInt).toArray();
        switch (args[0]) {
            case "serve" -> serve(sizes[0], sizes[1], sizes[2], sizes[3]);
            case "print" -> print(sizes[0]);
            default -> {
                awaitDebugger();
                recurse(0);
            }
        }
    }

    static void serve(int threads, int frames, int classes, int breakpoints) throws Exception {
        for (int i = 0; i < threads; i++) {
            Thread idle = new Thread(() -> { while (true) LockSupport.park(); }, "worker-" + i);
            idle.setDaemon(true);
            idle.start();
        }
        // The other half of the breakpoints wait for their classes.
        for (int i = 0; i < breakpoints; i += 2) Class.forName("idle.Idle" + i);
        new Copier().fillTo(classes);
        awaitDebugger();
        chain.Link0.call(frames, Load::work);
    }

    static void awaitDebugger() throws IOException {
        System.out.println("ready");
        System.in.read();
    }

    /** Every step makes new objects, so that a debugger which holds on to what it has shown grows. */
    static void work() {
        Ticket ticket = new Ticket(0, "first");
        List<Ticket> recent = List.of(ticket);
        for (int round = 1; ; round++) {
            ticket = new Ticket(round, "ticket-" + round); // @steps
            recent = new ArrayList<>(List.of(ticket, recent.get(0)));
        }
    }

    static int recurse(int depth) {
        return recurse(depth + 1) + 1;
    }

    /** A log in which every hundredth line is a stack frame, which the debugger links to its source. */
    static void print(int bytes) throws IOException {
        String line = "INFO  [worker-7] order accepted ".repeat(3) + "\n";
        byte[] block = (line.repeat(99) + "\tat Load.print(Load.java:1)\n").getBytes(StandardCharsets.US_ASCII);
        for (int left = bytes; left > 0; left -= block.length) System.out.write(block, 0, Math.min(left, block.length));
        System.out.flush();
    }

    /** Defines copies of one class under new names. */
    static class Copier extends ClassLoader {
        void fillTo(int classes) throws Exception {
            byte[] original = Load.class.getResourceAsStream("Filler000000.class").readAllBytes();
            String template = new String(original, StandardCharsets.ISO_8859_1);
            for (int i = ManagementFactory.getClassLoadingMXBean().getLoadedClassCount(); i < classes; i++) {
                String name = "Filler" + Integer.toString(1_000_000 + i).substring(1);
                byte[] copy = template.replace("Filler000000", name).getBytes(StandardCharsets.ISO_8859_1);
                defineClass(name, copy, 0, copy.length);
                // JDWP lists only the classes that are prepared.
                Class.forName(name, true, this);
            }
        }
    }
}
