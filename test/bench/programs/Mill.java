/** Does little in each turn, so that what a breakpoint adds to one shows. */
public class Mill {
    static class Grain {
        private final int weight;
        private final String kind;

        Grain(int weight) {
            this.weight = weight;
            this.kind = weight % 2 == 0 ? "wheat" : "rye";
        }

        int price() {
            return weight * 3;
        }
    }

    static long grind(Grain grain, long flour) {
        flour = (flour ^ (flour >>> 29) ^ grain.weight) * 0xbf58476d1ce4e5b9L; // @method
        return (flour ^ (flour >>> 32)) * 0x94d049bb133111ebL;
    }

    static long work(Grain[] grains, int turns) {
        long flour = 1;
        for (int turn = 0; turn < turns; turn++) flour = grind(grains[turn & 1023], flour + turn);
        return flour;
    }

    static void finish(long flour) {
        System.out.println(flour); // @finish
    }

    public static void main(String[] args) throws Exception {
        Grain[] grains = new Grain[1024];
        for (int at = 0; at < grains.length; at++) grains[at] = new Grain(at);
        if (args.length > 1) {
            System.out.println("ready");
            System.in.read();
            if (args[1].equals("work")) {
                finish(work(grains, Integer.parseInt(args[0])));
                return;
            }
        }
        long flour = 1;
        for (int turn = 0, turns = Integer.parseInt(args[0]); turn < turns; turn++) {
            flour = grind(grains[turn & 1023], flour + turn); // @main
        }
        finish(flour);
    }
}
