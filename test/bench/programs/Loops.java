import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Tight loops, each timed after it has been compiled. The argument names one. */
public class Loops {
    static final int TURNS = 10_000_000;
    static final int ROUNDS = 7;

    long total;

    static long arithmetic() {
        long sum = 0;
        for (int i = 0; i < TURNS; i++) {
            sum = sum * 31 + (i ^ (i >>> 3));
        }
        return sum;
    }

    static long mix(long sum, int i) {
        return sum * 31 + (i ^ (i >>> 3));
    }

    static long calls() {
        long sum = 0;
        for (int i = 0; i < TURNS; i++) {
            sum = mix(sum, i);
        }
        return sum;
    }

    static long writes() {
        Loops holder = new Loops();
        long[] table = new long[1024];
        for (int i = 0; i < TURNS; i++) {
            holder.total = holder.total * 31 + i;
            table[i & 1023] += holder.total;
        }
        return table[7];
    }

    static long collections() {
        List<Integer> list = new ArrayList<>();
        Map<Integer, Integer> counts = new HashMap<>();
        for (int i = 0; i < TURNS; i++) {
            if (list.size() == 1000) list.clear();
            list.add(i);
            counts.merge(i & 15, 1, Integer::sum);
        }
        return list.size() + counts.get(3);
    }

    static long run(String name) {
        return switch (name) {
            case "arithmetic" -> arithmetic();
            case "calls" -> calls();
            case "writes" -> writes();
            default -> collections();
        };
    }

    public static void main(String[] args) {
        long result = 0;
        long[] times = new long[ROUNDS];
        for (int round = 0; round < ROUNDS; round++) {
            long start = System.nanoTime();
            result += run(args[0]);
            times[round] = System.nanoTime() - start;
        }
        java.util.Arrays.sort(times);
        System.out.println("took " + (double) times[ROUNDS / 2] / TURNS + " ns for " + result);
        long seen = 0;
        for (int step = 0; step < 1000; step++) {
            int square = step * step; // @square
            seen += mix(seen, square);
        }
        System.out.println(seen); // @end
    }
}
