public class Corners implements Cloneable {
    public static int calls = 0;
    public int first = Corners.count("field");
    public Corners link;

    public Corners() { Corners.count("constructor"); }

    public static int count(String what) {
        System.out.print(what + " ");
        return Corners.calls = Corners.calls + 1;
    }

    public Corners self() { Corners.count("receiver"); return this; }
    public int twice(int n) { return 2 * n; }
    public String toString() { return null; }

    public static int test() {
        Corners one = new Corners();
        System.out.println(one.self().twice(Corners.count("argument")));
        int big = 2147483647;
        System.out.println((byte) big + " " + (short) (big - 40000) + " " + (int) (char) -big + " " + (big + 1) / -1 + " " + -7 % 2);
        System.out.println(1 + 2 + "x" + 1 + 2 + 'c' + ('c' + 1) + null + one + true);
        String ab = "a";
        System.out.println(("ab" == "a" + 'b') + " " + ("ab" == ab + "b") + " " + (ab + "" == ab) + " " + "b".compareTo("ab") + " " + " x ".trim());
        Object strings = new String[1];
        Object numbers = new int[1];
        System.out.println((strings instanceof Object[]) + " " + (strings instanceof Integer[]) + " " + (numbers instanceof Object[]));
        System.out.println((numbers instanceof Cloneable) + " " + (numbers instanceof char[]) + " " + (one instanceof java.io.Serializable));
        System.out.println(Integer.parseInt("-2147483648") + " " + "hourglass".hashCode() + " " + new Short((short) -3));
        System.out.println((one.getClass() == new Corners().getClass()) + " " + (one.getClass() == ab.getClass()));
        System.out.println(((Corners) one.clone()).first + " " + (one.clone() == one));
        ((Object[]) strings)[0] = one;
        return 0;
    }
}
