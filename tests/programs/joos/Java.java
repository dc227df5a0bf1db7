public class Java {
    private int count;

    public Java() {}

    public static int test() {
        int a = 1, b = 2;

        int[][] grid = null;

        for (int i = 0; i < 3; i++) a = a + i;

        while (true) break;

        return 0x1F;
    }
}
