package java.lang;

public final class System {
    public static java.io.PrintStream out = new java.io.PrintStream();

    public System() {}

    public static void gc() {}
}
