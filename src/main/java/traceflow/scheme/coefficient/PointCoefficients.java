package traceflow.scheme.coefficient;

import java.util.Arrays;
import java.util.Objects;
import traceflow.model.CoefficientModel;

/** A model's coefficients at one point, in flat arrays. */
final class PointCoefficients implements CoefficientModel.Coefficients {
  final double[] storage;
  final double[] mobility;
  final double[] source;

  /** The derivative of the source f_i with respect to the unknown Z_j, at index i n + j. */
  final double[] sourceDerivatives;

  /** The drift vector of equation i, from index 3 i on. */
  final double[] drift;

  /** The 3 x 3 diffusion tensor of unknown j in equation i, at index i n + j. */
  final double[][] diffusion;

  /** Whether the model set each of those tensors. One that it did not set holds stale values. */
  final boolean[] diffuses;

  private final CoefficientModel model;
  private final int n;

  PointCoefficients(CoefficientModel model) {
    this.model = model;
    n = model.unknowns().size();
    storage = new double[n * n];
    mobility = new double[n];
    source = new double[n];
    sourceDerivatives = new double[n * n];
    drift = new double[3 * n];
    diffusion = new double[n * n][9];
    diffuses = new boolean[n * n];
  }

  /**
   * Evaluates the coefficients, and the sources' derivatives by forward differences. A derivative
   * that is not finite is replaced by 0.
   */
  void evaluateWithDerivatives(double[] point, double time, double[] z) {
    for (int j = 0; j < n; j++) {
      double original = z[j];
      z[j] += perturbation(j, original);
      evaluate(point, time, z);
      z[j] = original;
      for (int i = 0; i < n; i++) {
        sourceDerivatives[i * n + j] = source[i];
      }
    }
    evaluate(point, time, z);
    for (int k = 0; k < n * n; k++) {
      double derivative = (sourceDerivatives[k] - source[k / n]) / perturbation(k % n, z[k % n]);
      sourceDerivatives[k] = Double.isFinite(derivative) ? derivative : 0;
    }
  }

  private double perturbation(int j, double value) {
    return 1e-7 * (Math.abs(value) + model.scale(j));
  }

  void evaluate(double[] point, double time, double[] z) {
    Arrays.fill(storage, 0);
    Arrays.fill(mobility, 1);
    Arrays.fill(source, 0);
    Arrays.fill(drift, 0);
    Arrays.fill(diffuses, false);
    model.coefficients(point, time, z, this);
  }

  @Override
  public void storage(int i, int j, double value) {
    storage[pair(i, j)] = value;
  }

  @Override
  public void mobility(int i, double value) {
    mobility[i] = value;
  }

  @Override
  public void diffusion(int i, int j, double value) {
    double[] tensor = cleared(i, j);
    tensor[0] = value;
    tensor[4] = value;
    tensor[8] = value;
  }

  @Override
  public void diffusion(int i, int j, double[][] rows) {
    double[] tensor = cleared(i, j);
    for (int row = 0; row < rows.length; row++) {
      System.arraycopy(rows[row], 0, tensor, 3 * row, rows.length);
    }
  }

  private double[] cleared(int i, int j) {
    diffuses[pair(i, j)] = true;
    Arrays.fill(diffusion[pair(i, j)], 0);
    return diffusion[pair(i, j)];
  }

  private int pair(int i, int j) {
    return i * n + Objects.checkIndex(j, n);
  }

  @Override
  public void drift(int i, double x, double y, double z) {
    drift[3 * i] = x;
    drift[3 * i + 1] = y;
    drift[3 * i + 2] = z;
  }

  @Override
  public void source(int i, double value) {
    source[i] = value;
  }
}
