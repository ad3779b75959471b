package traceflow.discretization;

/** How the mobility on a face follows from those of its upstream and downstream cells. */
public enum MobilityWeighting {
  /**
   * The arithmetic mean where diffusion dominates, tending to upwinding as the Peclet number grows.
   */
  BLENDED,
  /** The upstream cell's, as in Solovsky and Fucik (2017). */
  UPWIND;

  /**
   * The weight of the mean against the upstream value: min(1, 2 / Pe), with the face's Peclet
   * number Pe = (|m_down - m_up| / mean m) (total / diffusive). It is the largest weight for which
   * the flux still falls as the downstream cell fills, which keeps the scheme monotone.
   *
   * @param total the size of the whole driving force across the face
   * @param diffusive the size of its diffusive part, such as the capillary one, in the same unit
   */
  public static double centralWeight(
      double upstream, double downstream, double total, double diffusive) {
    double stable = (upstream + downstream) * diffusive;
    double advective = Math.abs(downstream - upstream) * total;
    return stable > advective ? 1 : advective > 0 ? stable / advective : 0;
  }

  /** At most twice the upstream mobility, so that no phase flows out of a cell that lacks it. */
  public double onFace(double upstream, double downstream, double centralWeight) {
    double blended = upstream + centralWeight * (downstream - upstream) / 2;
    return this == UPWIND ? upstream : blended < 2 * upstream ? blended : 2 * upstream;
  }
}
