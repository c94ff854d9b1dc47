/** Catches exceptions for two seconds: the JDK's and its own, some of them through a `finally`. */
public class Throwing {
    static class Rejected extends Exception {}

    static int cleanUps;

    public static void main(String[] args) throws Exception {
        for (int i = 0; i < Integer.getInteger("idleClasses"); i++) Class.forName("prices.Idle" + i);
        int rounds = 0;
        long start = System.nanoTime();
        for (; System.nanoTime() - start < 2_000_000_000L; rounds++) {
            try {
                Integer.parseInt("none");
            } catch (NumberFormatException expected) {
                // Only the throw matters.
            }
            try {
                guarded();
            } catch (Rejected expected) {
                // Likewise.
            }
        }
        System.out.println("100,000 rounds took " + Math.round((System.nanoTime() - start) / 10.0 / rounds) + " ms");
    }

    static void guarded() throws Rejected {
        try {
            reject();
        } finally {
            cleanUps++;
        }
    }

    static void reject() throws Rejected {
        throw new Rejected();
    }
}
