import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.*;
import java.util.concurrent.ConcurrentHashMap;

/** Unlike Shop: one thread, two frames, linked collections, long and non-Latin text, and steps over calls. */
public class Atlas {
    interface Inhabited { int population(); }

    abstract static class Place implements Inhabited {
        final String name;
        Place neighbour;

        Place(String name) { this.name = name; }
    }

    static class Town extends Place {
        final int thousands;

        Town(String name, int thousands) { super(name); this.thousands = thousands; }

        public int population() { return thousands * 1000; }
    }

    static class Port extends Town {
        final double[] depths = { 4.5, 11 };

        Port(String name, int thousands) { super(name, thousands); }
    }

    static class Capital extends Port {
        final LocalDate founded = LocalDate.of(1603, 3, 24);

        Capital(String name, int thousands) { super(name, thousands); }
    }

    public static void main(String[] args) throws Exception {
        int argumentCount = args.length; // @first
        if (argumentCount == 0) return;
        System.out.println("ready");
        System.in.read();
        survey("Καλημέρα");
    }

    static void survey(String greeting) {
        Map<String, Place> places = new LinkedHashMap<>();
        for (int i = 0; i < 100; i++) {
            String name = "町-" + i;
            places.put(name, i % 3 == 0 ? new Town(name, i) : i % 3 == 1 ? new Port(name, i) : new Capital(name, i));
        }
        Deque<Place> route = new ArrayDeque<>(places.values());
        List<String> names = new LinkedList<>(places.keySet());
        SortedMap<String, Place> index = new TreeMap<>(places);
        Map<String, Integer> visits = new ConcurrentHashMap<>();
        String chronicle = "Летопись 年代記 🗺 ".repeat(5000);
        BigDecimal budget = new BigDecimal("1250.75");
        Optional<Place> home = Optional.of(route.getFirst());
        char[][] grid = new char[40][40];
        Place current = route.getLast();
        String report = "";
        for (int day = 0; day < 100; day++) { // @steps
            current = travel(route, current);
            visits.merge(current.name, 1, Integer::sum);
            report = String.format("%s: %,d", current.name, current.population());
        }
        census(new ArrayList<>(places.values()));
    }

    static Place travel(Deque<Place> route, Place from) {
        route.addLast(route.removeFirst());
        return from.neighbour = route.getLast();
    }

    static void census(List<Place> all) {
        long sum = 0;
        for (int i = 0; i <= 3000; i++) {
            Place place = all.get(i % all.size());
            sum += place.population(); // @hot
        }
    }
}
