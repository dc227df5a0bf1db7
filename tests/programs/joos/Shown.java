// A failure shows characters, strings and arrays as Joos has them.
public class Shown {
    public char initial = 'S';
    public String name = "shown";
    public Shown() {}
    public static int test() {
        char letter = 'a';
        String text = "two\nlines";
        char[] letters = "abc".toCharArray();
        Object[] things = new Object[3];
        things[0] = text;
        things[1] = letters;
        Shown shown = new Shown();
        return letters[letter];
    }
}
