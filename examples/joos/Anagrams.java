// Groups words that have the same letters.
public class Anagrams {
    public String letters;
    public String words;
    public Anagrams next;

    public Anagrams(String word, Anagrams next) {
        letters = Anagrams.sorted(word);
        words = word;
        this.next = next;
    }

    public static String sorted(String word) {
        char[] letters = word.toCharArray();
        for (int i = 1; i < letters.length; i = i + 1) {
            char moving = letters[i];
            int j = i;
            for (; j > 0 && letters[j - 1] > moving; j = j - 1) letters[j] = letters[j - 1];
            letters[j] = moving;
        }
        return new String(letters);
    }

    public static Anagrams with(Anagrams groups, String word) {
        for (Anagrams group = groups; group != null; group = group.next) {
            if (group.letters.equals((Object) Anagrams.sorted(word))) {
                group.words = group.words + ", " + word;
                return groups;
            }
        }
        return new Anagrams(word, groups);
    }

    public static int test() {
        String text = "parse spare token reaps stack tacks ";
        Anagrams groups = null;
        for (int at = 0; at < text.length(); at = at + 6) groups = Anagrams.with(groups, text.substring(at, at + 5));
        int count = 0;
        for (; groups != null; groups = groups.next) System.out.println((count = count + 1) + ": " + groups.words);
        return count;
    }
}
