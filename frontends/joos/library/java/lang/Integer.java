package java.lang;

public final class Integer extends Number {
    public int value;
    public static int MAX_VALUE = 2147483647;

    public Integer() {}
    public Integer(int value) { this.value = value; }
    public Integer(String digits) { value = Integer.parseInt(digits); }

    public int intValue() { return value; }
    public String toString() { return String.valueOf(value); }

    // The sum is kept negative, since the least int has no opposite.
    public static int parseInt(String text) {
        char[] digits = text.chars;
        boolean isNegative = digits.length > 0 && digits[0] == '-';
        int start = 0;
        if (isNegative || digits.length > 0 && digits[0] == '+') start = 1;
        if (start == digits.length) return Integer.notANumber(0);
        int sum = 0;
        for (int i = start; i < digits.length; i = i + 1) {
            int digit = digits[i] - '0';
            if (digit < 0 || digit > 9 || sum < -214748364 || sum * 10 - digit > 0) return Integer.notANumber(0);
            sum = sum * 10 - digit;
        }
        if (isNegative) return sum;
        if (sum == -2147483648) return Integer.notANumber(0);
        return -sum;
    }

    protected static native int notANumber(int unused);
}
