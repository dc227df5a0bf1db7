package java.io;

public class PrintStream extends OutputStream {
    public PrintStream() {}

    public void print(String value) {
        char[] characters = String.valueOf(value).chars;
        for (int i = 0; i < characters.length; i = i + 1) write(characters[i]);
    }

    public void print(boolean value) { print(String.valueOf(value)); }
    public void print(byte value) { print(String.valueOf(value)); }
    public void print(short value) { print(String.valueOf(value)); }
    public void print(char value) { print(String.valueOf(value)); }
    public void print(int value) { print(String.valueOf(value)); }
    public void print(Object value) { print(String.valueOf(value)); }

    public void println() { write('\n'); }
    public void println(boolean value) { print(value); println(); }
    public void println(byte value) { print(value); println(); }
    public void println(short value) { print(value); println(); }
    public void println(char value) { print(value); println(); }
    public void println(int value) { print(value); println(); }
    public void println(Object value) { print(value); println(); }
    public void println(String value) { print(value); println(); }
}
