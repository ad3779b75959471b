package traceflow.scheme.twophase;

/**
 * Splits a total flux between the phases, each with the mobility of the side that it comes from
 * (Brenier and Jaffre, 1991). A side that lacks a phase gives none of it away.
 */
public final class PhaseSplit {
  private PhaseSplit() {}

  /**
   * Sets F_w = a (total - b lead) / (a + b) and F_n = b (total + a lead) / (a + b).
   *
   * @param lead by how much the non-wetting phase's v exceeds the other's
   * @param mobilities by side and phase, from {@code first} and {@code second} on
   */
  public static void split(
      double total, double lead, double[] mobilities, int first, int second, double[] flux) {
    // The phase that the lead pushes along with the total flux goes with it.
    int upstream = total >= 0 ? first : second;
    int ahead = (lead >= 0) == (total >= 0) ? 1 : 0;
    double leading = mobilities[upstream + ahead];
    double rest = Math.abs(total) - leading * Math.abs(lead);
    double trailing = mobilities[(rest >= 0 ? upstream : first + second - upstream) + 1 - ahead];
    double scale = (total >= 0 ? 1 : -1) / (leading + trailing);
    flux[ahead] = scale * leading * (Math.abs(total) + trailing * Math.abs(lead));
    flux[1 - ahead] = scale * trailing * rest;
  }
}
