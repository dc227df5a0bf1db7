package java.lang;

public final class String {
    public char[] chars;

    public String() { chars = new char[0]; }
    public String(char[] source) { chars = String.part(source, 0, source.length); }
    public String(String other) { chars = other.chars; }

    public int length() { return chars.length; }
    public char charAt(int index) { return chars[index]; }
    public char[] toCharArray() { return String.part(chars, 0, chars.length); }
    public String toString() { return this; }

    public String concat(String other) {
        char[] first = chars;
        char[] second = other.chars;
        char[] both = new char[first.length + second.length];
        for (int i = 0; i < first.length; i = i + 1) both[i] = first[i];
        for (int i = 0; i < second.length; i = i + 1) both[first.length + i] = second[i];
        return holding(both);
    }

    public String substring(int start, int end) {
        // An empty part copies nothing, so its place is checked here.
        if (start == end && start != 0) charAt(start - 1);
        if (start == 0 && end == chars.length) return this;
        return holding(String.part(chars, start, end));
    }

    public String trim() {
        int start = 0;
        int end = chars.length;
        while (start < end && chars[start] <= ' ') start = start + 1;
        while (start < end && chars[end - 1] <= ' ') end = end - 1;
        return substring(start, end);
    }

    public boolean equals(Object other) {
        return other instanceof String && java.util.Arrays.equals(chars, ((String) other).chars);
    }

    public int hashCode() {
        int code = 0;
        for (int i = 0; i < chars.length; i = i + 1) code = 31 * code + chars[i];
        return code;
    }

    public int compareTo(Object other) { return compareTo((String) other); }

    public int compareTo(String other) {
        for (int i = 0; i < chars.length && i < other.chars.length; i = i + 1) {
            if (chars[i] != other.chars[i]) return chars[i] - other.chars[i];
        }
        return chars.length - other.chars.length;
    }

    public int indexOf(String sought) {
        for (int start = 0; start + sought.chars.length <= chars.length; start = start + 1) {
            int matched = 0;
            while (matched < sought.chars.length && chars[start + matched] == sought.chars[matched]) matched = matched + 1;
            if (matched == sought.chars.length) return start;
        }
        return -1;
    }

    public static String valueOf(byte number) { return String.valueOf((int) number); }
    public static String valueOf(short number) { return String.valueOf((int) number); }

    public static String valueOf(int number) {
        char[] room = new char[11];
        int start = room.length;
        for (int rest = number; rest != 0 || start == room.length; rest = rest / 10) {
            int digit = rest % 10;
            if (digit < 0) digit = -digit;
            start = start - 1;
            room[start] = (char) ('0' + digit);
        }
        if (number < 0) room[start = start - 1] = '-';
        return "".holding(String.part(room, start, room.length));
    }

    public static String valueOf(char character) {
        char[] one = new char[1];
        one[0] = character;
        return "".holding(one);
    }

    public static String valueOf(boolean truth) {
        if (truth) return "true";
        return "false";
    }

    public static String valueOf(Object object) {
        if (object == null) return "null";
        return object.toString();
    }

    public static String valueOf(String string) {
        if (string == null) return "null";
        return string;
    }

    // A new string of these very characters, without copying them.
    protected String holding(char[] characters) {
        String string = new String(this);
        string.chars = characters;
        return string;
    }

    protected static char[] part(char[] source, int start, int end) {
        char[] part = new char[end - start];
        for (int i = 0; i < part.length; i = i + 1) part[i] = source[start + i];
        return part;
    }
}
