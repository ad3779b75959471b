package traceflow.flow.flux;

/**
 * The upwind rule: a phase crosses a face with the mobility and the composition of the side that it
 * comes from. {@link TotalFluxSplit} finds those sides when only the total flux is known, and
 * {@link FaceMobilities} blends them where capillary diffusion dominates.
 */
public final class Upwinding {
  /** A fractional flow below this is rounding error, and its phase counts as immobile. */
  public static final double IMMOBILE = 1e-14;

  /** The contrast (heavy - light) / (heavy + light) of two densities in the ratio 2. */
  public static final double ONE_FLUID = 1.0 / 3;

  private Upwinding() {}

  /** Whether a flux runs from a face's first side to its second. A face at rest counts as that. */
  public static boolean isForward(double flux) {
    return flux >= 0;
  }

  /** Of the entries for a face's two sides, the one that a flux comes from. */
  public static int upstream(double flux, int first, int second) {
    // A branch on the direction could not be predicted. Adding 0 makes a negative zero positive.
    int isBackward = (int) (Double.doubleToRawLongBits(flux + 0.0) >> 63);
    return first ^ ((first ^ second) & isBackward);
  }

  /**
   * Next to a cell with two phases, a mixture's single phase is identified with the one that is
   * closer in density.
   */
  public static boolean isDenserPhase(double density, double denser, double lighter) {
    return 2 * density > denser + lighter;
  }

  /** Whether two single phases of a mixture are close enough in density to count as the same. */
  public static boolean areOneFluid(double first, double second) {
    return Math.abs(first - second) <= ONE_FLUID * (first + second);
  }

  /**
   * Detects a capillary barrier: a phase's potential drives it out of a side in which it is
   * immobile, into one in which it is mobile. The face is then no-flow for that phase, and the
   * capillary pressure may jump across it. This is the extended capillary pressure condition of van
   * Duijn, Molenaar and de Neef (1995).
   *
   * @param first the phase's fractional flow on the face's first side
   * @return 1 or -1 if the first or the second side is upstream of a barrier, and otherwise 0
   */
  public static int barrierSide(boolean isForward, double first, double second) {
    boolean isBarrier =
        (isForward ? first : second) < IMMOBILE && (isForward ? second : first) >= IMMOBILE;
    return !isBarrier ? 0 : isForward ? 1 : -1;
  }
}
