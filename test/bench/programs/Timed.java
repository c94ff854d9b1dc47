/** Times the `main` of another class, from the moment at which the debugger is set up. */
public class Timed {
    public static void main(String[] args) throws Exception {
        System.out.println("ready");
        System.in.read();
        long start = System.nanoTime();
        Class.forName(args[0]).getMethod("main", String[].class).invoke(null, (Object) new String[0]);
        System.out.println("took " + (System.nanoTime() - start) / 1e6 + " ms");
    }
}
