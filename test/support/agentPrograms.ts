// The programs that the tools are tried on.
import { folderWith } from './files';

export const SHOP = 'src/app/Shop.java';
export const TROUBLE = 'src/app/Trouble.java';
export const SERVICE = 'src/app/Service.java';

const FILES = {
  [SHOP]: `package app;
    import java.util.*;
    public class Shop {
      record Item(String name, int cents) {}
      static class Cart {
        int a, b, c, d, e, f, total;
        List<Item> items = new ArrayList<>(); Map<Integer, String> stock = new TreeMap<>(Map.of(1, "one", 5, "five"));
        void add(Item item) {
          items.add(item); // @adds
          total += item.cents(); // @sums
        } // @added
      }
      static int fee(int total) {
        return total / 10; // @fee
      }
      public static void main(String[] args) {
        Cart cart = new Cart();
        for (int i = 0; i < 300; i++) {
          cart.add(new Item("item" + i, i)); // @loop
          System.out.println("added " + i);
        }
        String text = "abcdefghij".repeat(700) + "END";
        int[] numbers = new int[100_000];
        System.err.println("done\\r[session 1] Stopped\\u001b[31m " + "x".repeat(50_000));
        int fee = fee(cart.total); // @full
        System.out.println("fee " + fee);
        System.exit(3);
      }
    }`,
  [TROUBLE]: `package app;
    import java.util.*;
    import java.util.concurrent.*;
    public class Trouble {
      record Entry(int id) {}
      static final List<Object> KEPT = new ArrayList<>();
      static final CountDownLatch HELD = new CountDownLatch(2);
      static void lock(Object first, Object second) {
        synchronized (first) {
          HELD.countDown();
          while (HELD.getCount() > 0) Thread.onSpinWait();
          synchronized (second) { KEPT.clear(); } // @second
        }
      }
      static int parse(String cell) {
        return Integer.parseInt(cell); // @parse
      }
      public static void main(String[] args) throws Exception {
        ExecutorService pool = Executors.newFixedThreadPool(1);
        Future<?> task = pool.submit(() -> parse("1O"));
        while (!task.isDone()) Thread.sleep(1);
        KEPT.add(new Entry(7));
        Object a = new Object(), b = new Object();
        Thread left = new Thread(() -> lock(a, b), "left"), right = new Thread(() -> lock(b, a), "right");
        left.start();
        right.start();
        long sum = 0;
        while (true) sum += System.identityHashCode(a) % 7;
      }
    }`,
  [SERVICE]: `package app;
    import java.util.*;
    public class Service {
      static final List<String> SEEN = new ArrayList<>();
      static int count;
      static void serve(String word) {
        SEEN.add(word); // @serve
        System.out.println("served " + word + " " + SEEN.size() + " " + count);
      }
      public static void main(String[] args) {
        System.out.println("ready");
        for (Scanner in = new Scanner(System.in); in.hasNextLine(); ) {
          String line = in.nextLine();
          if (line.contains(" ")) for (String word : line.split(" ")) new Thread(() -> serve(word), word).start();
          else serve(line);
        }
      }
    }`,
};

export function project(more = {}) {
  return folderWith({ ...FILES, ...more });
}
