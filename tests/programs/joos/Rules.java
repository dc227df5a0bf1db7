public class Rules extends Number {
    public int early = late;
    public int late = 1;

    public Rules() {}

    public boolean toString() { return true; }

    public static int test() {
        byte small = 1;
        int loop = loop + 1;
        String text = "a";
        text.equals(text);
        text.lenght();
        Vector v = null;
        if (late > 0) return test();
        while (1 < 2) {}
        return 0;
    }
}
