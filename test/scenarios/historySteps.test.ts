// Steps in the past are compared with those of a program that is not recorded.
import { NEWEST } from '../support/jdks';
import { recorded } from '../support/past';
import { assertSameSteps } from '../support/replays';

const TOUR = `import java.util.*;
import java.util.function.*;
public class Main {
  record Point(int x, int y) {}
  static class Config {
    static final List<String> NAMES = new ArrayList<>();
    static {
      NAMES.add("a");
    }
    static int size() { return NAMES.size(); }
  }
  static class Base {
    int id = 1;
    Base(int id) {
      this.id += id;
    }
  }
  static class Box extends Base implements Comparable<Box> {
    private int weight;
    Box(int weight) {
      super(twice(weight));
      this.weight = weight;
    }
    public int compareTo(Box other) {
      return weight - other.weight;
    }
  }
  static class Empty {}
  static class Res implements AutoCloseable {
    public void close() {
      twice(0);
    }
  }
  enum Size { S, L }
  static int twice(int n) {
    return 2 * n;
  }
  static void note(int a, int b) {
    int sum = a + b;
  }
  static int fail(int n) {
    try {
      if (n == 0) throw new IllegalStateException();
      return fail(n - 1);
    } finally {
      twice(n);
    }
  }
  static void tour() {
    int size = Config.size(); // @tour
    List<Box> boxes = new ArrayList<>(List.of(new Box(2), new Box(1)));
    Collections.sort(boxes);
    note(twice(1),
        twice(twice(2)));
    int sum = twice(1)
        + twice(2);
    boxes.forEach(box -> {
      note(box.id, 1);
    });
    IntUnaryOperator op = n -> n + 1;
    int three = op.applyAsInt(2);
    System.out.println(op.applyAsInt(3));
    note(op.applyAsInt(3), twice(3));
    long count = boxes.stream()
        .filter(box -> box.weight > 1)
        .map(box -> twice(box.weight))
        .count();
    Set<Point> points = new HashSet<>();
    points.add(new Point(1, 2));
    Supplier<Empty> maker = Empty::new;
    maker.get();
    new Empty();
    try {
      fail(1);
    } catch (IllegalStateException e) {
      sum++;
    }
    try (Res res = new Res()) {
      synchronized (res) {
        sum++;
      }
    }
    try {
      boxes.forEach(box -> fail(0));
    } catch (RuntimeException e) {
      sum++;
    }
    new java.util.concurrent.FutureTask<>(() -> fail(0)).run();
    switch (Size.L) {
      case S -> sum++;
      case L -> sum--;
    }
    for (int i = 0; i < 2; i++) sum += twice(i);
    Comparable<Box> first = boxes.get(0);
    String text = first.compareTo(boxes.get(1)) < 0 ? "less"
        : "more";
    while (twice(sum) > 10) {
      sum -= 2;
    }
  }
  public static void main(String[] args) {
    tour();
    System.out.println("over"); // @end
  }
}`;

describe('a step in the past', () => {
  const compare = async (options, ...walks) => {
    const past = await recorded(NEWEST, TOUR, options);
    for (const steps of walks) {
      const live = await recorded(NEWEST, TOUR, { ...options, record: false, breakAt: 'tour' });
      await live.expectStop('tour');
      await assertSameSteps(live, past, 'tour', steps);
    }
  };

  it('stops where a live one does', () => compare({}, 'n'.repeat(44), 'i'.repeat(150), 'io'.repeat(32)));

  it('passes what the step filters name', () => {
    const skipClasses = ['$JDK', 'Main$Config', 'Main$Res'];
    return compare({ stepFilters: { skipClasses, skipConstructors: true } }, 'i'.repeat(100));
  });
});
