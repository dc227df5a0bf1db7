package java.util;

public class Arrays {
    public Arrays() {}

    public static boolean equals(boolean[] one, boolean[] other) {
        if (one == null || other == null || one.length != other.length) return one == other;
        for (int i = 0; i < one.length; i = i + 1) {
            if (one[i] != other[i]) return false;
        }
        return true;
    }

    public static boolean equals(char[] one, char[] other) {
        if (one == null || other == null || one.length != other.length) return one == other;
        for (int i = 0; i < one.length; i = i + 1) {
            if (one[i] != other[i]) return false;
        }
        return true;
    }
}
