package java.lang;

public class Object {
    public Object() {}

    public boolean equals(Object other) { return this == other; }
    // The collector moves objects, so an address would not do. Equal objects need equal codes, and these are.
    public int hashCode() { return 0; }
    public String toString() { return "an object"; }
    protected native Object clone();
    public final native Class getClass();
}
