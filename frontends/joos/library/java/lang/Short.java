package java.lang;

public final class Short extends Number {
    public short value;

    public Short() {}
    public Short(short value) { this.value = value; }

    public int intValue() { return value; }
    public String toString() { return String.valueOf(value); }
}
