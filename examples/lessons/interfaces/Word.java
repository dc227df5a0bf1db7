public class Word implements Sized {
    public Word() {}

    public int size() { return 4; }
}
