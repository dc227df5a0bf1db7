public class Crate implements Sized {
    public Crate() {}

    public int weight() { return 90; }
    public int size() { return 20; }
}
