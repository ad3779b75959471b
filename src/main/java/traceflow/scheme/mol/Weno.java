package traceflow.scheme.mol;

/**
 * The third-order weighted essentially non-oscillatory reconstruction of a non-negative quantity on
 * a face, from its means in three cells of any sizes. They are given in the direction of the flow,
 * and the face lies between the second and the third.
 */
final class Weno {
  /** Those of the last value, by the three means. */
  final double[] derivatives = new double[3];

  /**
   * Differences below this fraction of the means count as smooth. It falls with the cells' size,
   * which keeps the third order at a smooth extremum.
   */
  private final double smooth;

  Weno(long cells) {
    smooth = 1.0 / cells;
  }

  double onFace(double[] means, double[] sizes) {
    double scale = (means[0] + means[1] + means[2]) / 3;
    if (!(scale > Double.MIN_NORMAL)) {
      return multipleOfUpstream(1, means);
    }
    // What each two-cell stencil adds to the upstream mean, relative to the scale.
    double perBehind = sizes[1] / (sizes[0] + sizes[1]);
    double perAhead = sizes[1] / (sizes[1] + sizes[2]);
    double behind = perBehind * (means[1] - means[0]) / scale;
    double ahead = perAhead * (means[2] - means[1]) / scale;
    double roughBehind = smooth * smooth + 4 * behind * behind;
    double roughAhead = smooth * smooth + 4 * ahead * ahead;
    double ratio = roughBehind / roughAhead;
    double weight = 1 / (1 + (sizes[0] + sizes[1]) / sizes[2] * ratio * ratio);
    double added = ahead + weight * (behind - ahead);
    // Nothing may leave an empty cell, and no flux may run against its phase.
    if (Math.abs(scale * added) >= means[1]) {
      return multipleOfUpstream(1 + Math.signum(added), means);
    }
    double byWeight = 16 * weight * (1 - weight) * (behind - ahead);
    double byBehind = weight - byWeight * behind / roughBehind;
    double byAhead = 1 - weight + byWeight * ahead / roughAhead;
    double byScale = (added - byBehind * behind - byAhead * ahead) / 3;
    derivatives[0] = byScale - byBehind * perBehind;
    derivatives[1] = byScale + byBehind * perBehind - byAhead * perAhead + 1;
    derivatives[2] = byScale + byAhead * perAhead;
    return means[1] + scale * added;
  }

  private double multipleOfUpstream(double factor, double[] means) {
    derivatives[0] = 0;
    derivatives[1] = factor;
    derivatives[2] = 0;
    return factor * means[1];
  }
}
