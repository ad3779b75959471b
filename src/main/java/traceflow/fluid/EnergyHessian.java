package traceflow.fluid;

/**
 * The Hessian of a phase's Helmholtz energy density, or a weighted sum of two. The mixing rules
 * give it the form
 *
 * <pre>
 * H_ij = d_i delta_ij + u_i b_j + b_i u_j - g a_ij
 * </pre>
 *
 * with the covolumes b and the attractions a, so that only d, u and g are stored.
 */
final class EnergyHessian {
  /** d. */
  final double[] diagonal;

  /** u. */
  final double[] covolumeFactors;

  /** g. */
  double attractionFactor;

  private final Mixture mixture;
  private final int n;

  EnergyHessian(Mixture mixture) {
    this.mixture = mixture;
    n = mixture.n;
    diagonal = new double[n];
    covolumeFactors = new double[n];
  }

  void setSum(double firstWeight, EnergyHessian first, double secondWeight, EnergyHessian second) {
    for (int i = 0; i < n; i++) {
      diagonal[i] = firstWeight * first.diagonal[i] + secondWeight * second.diagonal[i];
      covolumeFactors[i] =
          firstWeight * first.covolumeFactors[i] + secondWeight * second.covolumeFactors[i];
    }
    attractionFactor =
        firstWeight * first.attractionFactor + secondWeight * second.attractionFactor;
  }

  /** Writes the first {@code count} entries of row i, from {@code row[at]} on. */
  void copyRow(int i, int count, double[] row, int at) {
    double[] b = mixture.covolumes;
    double[] a = mixture.attractions;
    double[] u = covolumeFactors;
    double bi = b[i];
    double ui = u[i];
    double g = attractionFactor;
    for (int j = 0, first = i * n; j < count; j++) {
      row[at + j] = ui * b[j] + bi * u[j] - g * a[first + j];
    }
    row[at + i] += diagonal[i];
  }

  /** Writes the lower triangle of a dense matrix that has a row every {@code stride} entries. */
  void copyLowerTriangle(double[] matrix, int stride) {
    for (int i = 0; i < n; i++) {
      copyRow(i, i + 1, matrix, i * stride);
    }
  }

  /** Sets y = H x. Entries beyond the first n are ignored. */
  void multiply(double[] x, double[] y) {
    double[] b = mixture.covolumes;
    double alongB = Mixture.dot(b, x);
    double alongU = Mixture.dot(covolumeFactors, x);
    mixture.multiplyAttractions(x, y);
    for (int i = 0; i < n; i++) {
      y[i] =
          diagonal[i] * x[i]
              + covolumeFactors[i] * alongB
              + b[i] * alongU
              - attractionFactor * y[i];
    }
  }
}
