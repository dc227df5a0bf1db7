package java.lang;

public final class Boolean {
    public boolean value;
    public static byte MAX_VALUE = (byte) 127;

    public Boolean() {}
    public Boolean(boolean value) { this.value = value; }

    public String toString() { return String.valueOf(value); }
}
