public class Main {
    public Main() {}

    public static int total(Sized first, Sized second) { return first.size() + second.size(); }
    public static int test() { return Main.total((Sized) new Word(), (Sized) new Crate()); }
}
