package traceflow.failure;

import java.math.BigDecimal;
import java.math.MathContext;

/** Formats numbers for messages, independently of the locale. */
public final class Numbers {
  private Numbers() {}

  /** Rounds to at most six significant digits. */
  public static String brief(double value) {
    return rounded(value, 6);
  }

  /** Formats a number of bytes in MB or GB, with three significant digits. */
  public static String bytes(double count) {
    return count < 1e9 ? rounded(count / 1e6, 3) + " MB" : rounded(count / 1e9, 3) + " GB";
  }

  public static String rounded(double value, int digits) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal decimal = new BigDecimal(value).round(new MathContext(digits)).stripTrailingZeros();
    int exponent = decimal.precision() - decimal.scale() - 1;
    return exponent >= -4 && exponent < 9
        ? decimal.toPlainString()
        : decimal.movePointLeft(exponent).toPlainString() + "e" + exponent;
  }
}
