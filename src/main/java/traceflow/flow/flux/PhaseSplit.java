package traceflow.flow.flux;

/**
 * Splits a total flux between the phases, each with the mobility of the side that it comes from
 * (Brenier and Jaffre, 1991). A side that lacks a phase gives none of it away:
 *
 * <pre>
 * F_w = a (total - b lead) / (a + b)        F_n = b (total + a lead) / (a + b)
 * </pre>
 */
public final class PhaseSplit {
  /** The results: each phase's flux, and where the side that it comes from starts. */
  public double wetting;

  public double nonwetting;
  public int wettingDonor;
  public int nonwettingDonor;

  /**
   * Sets the results.
   *
   * @param lead by how much the non-wetting phase's v exceeds the other's
   * @param mobilities by side and phase, from {@code first} and {@code second} on
   */
  public void split(double total, double lead, double[] mobilities, int first, int second) {
    // The phase that the lead pushes along with the total flux goes with it.
    int upstream = total >= 0 ? first : second;
    int downstream = first + second - upstream;
    if ((lead >= 0) == (total >= 0)) {
      nonwettingDonor = upstream;
      wettingDonor =
          Math.abs(total) >= mobilities[upstream + 1] * Math.abs(lead) ? upstream : downstream;
    } else {
      wettingDonor = upstream;
      nonwettingDonor =
          Math.abs(total) >= mobilities[upstream] * Math.abs(lead) ? upstream : downstream;
    }
    double a = mobilities[wettingDonor];
    double b = mobilities[nonwettingDonor + 1];
    double scale = a + b > 0 ? 1 / (a + b) : 0;
    wetting = scale * a * (total - b * lead);
    nonwetting = scale * b * (total + a * lead);
  }
}
