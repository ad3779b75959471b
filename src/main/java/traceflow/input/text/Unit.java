package traceflow.input.text;

import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A unit: its conversion factor to SI, and its exponents of kg, m, s, mol and K. */
public record Unit(double size, int mass, int length, int time, int amount, int temperature) {
  Unit(double size, int mass, int length, int time) {
    this(size, mass, length, time, 0, 0);
  }

  private static final Unit ONE = new Unit(1, 0, 0, 0);
  private static final Pattern FACTOR =
      Pattern.compile("\\s*([*/.·]?)\\s*([\\p{L}%]+)(?:\\^?(-?\\d))?\\s*");
  private static final Pattern MARKED_VOLUME = Pattern.compile("\\b[sSr]m3");
  private static final Map<String, Unit> NAMED = new TreeMap<>();

  static {
    define(ONE, "% 0.01");
    define(new Unit(1, 0, 0, 0, 1, 0), "mol 1, kmol 1e3");
    define(new Unit(1, 0, 0, 0, 0, 1), "K 1");
    define(new Unit(1, 1, 0, 0), "kg 1, g 1e-3, lb 0.45359237");
    define(new Unit(1e3, 1, 0, 0), "tonne 1, tonnes 1, kt 1e3, Mt 1e6");
    define(new Unit(1, 0, 1, 0), "m 1, km 1e3, cm 1e-2, mm 1e-3, um 1e-6, ft 0.3048, in 0.0254");
    define(new Unit(1, 0, 0, 1), "s 1, ms 1e-3, min 60, h 3600, hour 3600, hours 3600");
    define(new Unit(86400, 0, 0, 1), "d 1, day 1, days 1, year 365.25, years 365.25");
    define(new Unit(9.869233e-13, 0, 2, 0), "D 1, darcy 1, mD 1e-3, md 1e-3");
    define(new Unit(1, 0, 3, 0), "L 1e-3, mL 1e-6");
    define(
        new Unit(0.158987294928, 0, 3, 0), "bbl 1, stb 1, STB 1, rb 1, RB 1, Mstb 1e3, MMstb 1e6");
    define(
        new Unit(0.028316846592, 0, 3, 0),
        "scf 1, SCF 1, Mscf 1e3, MSCF 1e3, MMscf 1e6, MMSCF 1e6");
    define(new Unit(1, 1, -1, -2), "Pa 1, mPa 1e-3, hPa 100, kPa 1e3, MPa 1e6, GPa 1e9");
    define(new Unit(1, 1, -1, -2), "bar 1e5, barsa 1e5, mbar 100, atm 101325");
    define(new Unit(6894.757293168361, 1, -1, -2), "psi 1, psia 1");
    define(new Unit(0.1, 1, -1, -1), "P 1, cP 1e-2, cp 1e-2");
  }

  private static void define(Unit base, String multiples) {
    for (String multiple : multiples.split(", ", -1)) {
      String[] parts = multiple.split(" ", -1);
      NAMED.put(parts[0], base.times(new Unit(Double.parseDouble(parts[1]), 0, 0, 0), 1));
    }
  }

  /**
   * Reads a product of powers, such as "m3/day", "Pa s" or "1/bar". A slash divides by the next
   * factor only.
   */
  public static Optional<Unit> parse(String text) {
    String plain =
        text.replace('²', '2').replace('³', '3').replace('µ', 'u').replaceFirst("^1\\s*/", "/");
    // Eclipse marks a m3 as one at surface or at reservoir conditions.
    plain = MARKED_VOLUME.matcher(plain).replaceAll("m3");
    // A t is a tonne only at the start of a rate, since "2/t" is a formula in time.
    plain = plain.replaceFirst("^\\s*t\\s*/", "tonne/");
    Matcher factor = FACTOR.matcher(plain);
    Unit product = ONE;
    for (int at = 0; at < plain.length(); at = factor.end()) {
      Unit named =
          factor.region(at, plain.length()).lookingAt() ? NAMED.get(factor.group(2)) : null;
      if (named == null) {
        return Optional.empty();
      }
      int power = factor.group(3) == null ? 1 : Integer.parseInt(factor.group(3));
      product = product.times(named, factor.group(1).equals("/") ? -power : power);
    }
    return Optional.of(product);
  }

  /** Whether the text is a unit whose conversion factor to SI is within 0.1% of {@code size}. */
  public static boolean isAbout(String text, double size) {
    return parse(text).filter(unit -> Math.abs(size / unit.size - 1) < 0.001).isPresent();
  }

  private Unit times(Unit other, int power) {
    return new Unit(
        size * Math.pow(other.size, power),
        mass + power * other.mass,
        length + power * other.length,
        time + power * other.time,
        amount + power * other.amount,
        temperature + power * other.temperature);
  }
}
