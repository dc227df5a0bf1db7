package java.lang;

public final class Character {
    public char value;

    public Character() {}
    public Character(char value) { this.value = value; }

    public String toString() { return String.valueOf(value); }
}
