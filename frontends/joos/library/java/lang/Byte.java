package java.lang;

public final class Byte {
    public byte value;
    public static byte MAX_VALUE = (byte) 127;

    public Byte() {}
    public Byte(byte value) { this.value = value; }

    public String toString() { return String.valueOf(value); }
}
