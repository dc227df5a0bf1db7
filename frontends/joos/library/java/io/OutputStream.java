package java.io;

public class OutputStream {
    public OutputStream() {}

    public void write(char character) { write((int) character); }
    public void write(int code) { OutputStream.nativeWrite(code); }
    public void flush() {}

    protected static native int nativeWrite(int code);
}
