package traceflow.discretization;

/** How a face's mobility follows from those of the cells on either side. */
public enum MobilityWeighting {
  /** The mean where diffusion dominates, and ever more the donor's as the Peclet number grows. */
  BLENDED,
  /** The donor's, as in the paper. */
  UPWIND;

  /**
   * How much of the mean a face can take while its flux still falls as the receiver fills: all of
   * it up to a Peclet number of 2.
   *
   * @param drive the size of all that drives the flow across the face
   * @param diffusion the size of the part that evens out the two cells, in the same unit
   */
  public static double centralWeight(
      double donor, double receiver, double drive, double diffusion) {
    // Pe = (|m_2 - m_1| / mean m) drive / diffusion
    double stable = (donor + receiver) * diffusion;
    double advective = Math.abs(receiver - donor) * drive;
    return stable > advective ? 1 : advective > 0 ? stable / advective : 0;
  }

  /** Never more than twice the donor's, so that an empty cell gives nothing away. */
  public double onFace(double donor, double receiver, double centralShare) {
    double blended = donor + centralShare * (receiver - donor) / 2;
    return this == UPWIND ? donor : blended < 2 * donor ? blended : 2 * donor;
  }
}
