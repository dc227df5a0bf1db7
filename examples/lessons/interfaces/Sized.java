public interface Sized {
    public int size();
}
