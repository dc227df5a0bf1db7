public class Null {
    public Null() {}

    public static int noisy() { System.out.println("evaluated first"); return 0; }

    public static int test() {
        int[] nothing = null;
        nothing[Null.noisy()] = Null.noisy();
        return 0;
    }
}
