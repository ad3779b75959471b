package traceflow.scheme.coefficient;

import java.util.Arrays;
import java.util.Objects;
import traceflow.model.CoefficientModel;

/** A model's coefficients at one point, in flat arrays. */
final class PointCoefficients implements CoefficientModel.Coefficients {
  final double[] storage;
  final double[] mobility;
  final double[] source;

  /** By i: three components. */
  final double[] drift;

  /** By i n + j: a 3 x 3 tensor, and whether the model set it. */
  final double[][] diffusion;

  final boolean[] diffuses;

  private final CoefficientModel model;
  private final int n;

  PointCoefficients(CoefficientModel model) {
    this.model = model;
    n = model.unknowns().size();
    storage = new double[n * n];
    mobility = new double[n];
    source = new double[n];
    drift = new double[3 * n];
    diffusion = new double[n * n][9];
    diffuses = new boolean[n * n];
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
