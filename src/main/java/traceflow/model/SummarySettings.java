package traceflow.model;

import java.time.LocalDateTime;
import java.util.List;

/**
 * Asks for a run's totals and rates as the summary vectors of Eclipse.
 *
 * @param name that of the summary files, without their extensions
 * @param start the date at time 0
 * @param phases what the wetting and the non-wetting phase are
 */
public record SummarySettings(String name, Units units, LocalDateTime start, List<Phase> phases) {
  /** The phases of a deck, from the most wetting to the least. */
  public enum Phase {
    WATER,
    OIL,
    GAS;

    /** The letter in a vector's name, as in FOPT. */
    public char letter() {
      return name().charAt(0);
    }
  }

  /** A unit as the summary files name it, and its size in SI. */
  public record Measure(String label, double size) {
    public Measure per(Measure other) {
      return new Measure(label + "/" + other.label, size / other.size);
    }
  }

  /** Eclipse's systems of units. */
  public enum Units {
    METRIC,
    FIELD;

    public Measure pressure() {
      return this == METRIC ? new Measure("BARSA", 1e5) : new Measure("PSIA", 6894.757293168361);
    }

    /** At surface conditions. */
    public Measure volume(Phase phase) {
      return this == METRIC
          ? new Measure("SM3", 1)
          : phase == Phase.GAS
              ? new Measure("MSCF", 28.316846592)
              : new Measure("STB", 0.158987294928);
    }

    public Measure rate(Phase phase) {
      return volume(phase).per(new Measure("DAY", 86400));
    }
  }
}
