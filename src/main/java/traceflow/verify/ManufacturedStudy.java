package traceflow.verify;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import traceflow.input.cases.Case;
import traceflow.input.toml.CaseFile;
import traceflow.model.CoefficientModel;

/**
 * Three coupled equations with full tensors, a mobility that depends on the unknowns, drift, and
 * both kinds of boundary. The sources are made so that the solution is a travelling wave:
 *
 * <pre>
 * Z_j = sin(k_j . x + c_j t + j),   m_i = 2 + Z_(i+1) / 2
 * </pre>
 */
record ManufacturedStudy(int dimension) implements Study, CoefficientModel {
  private static final int N = 3;
  private static final double[][] WAVE_VECTORS = {{2, 1, 1}, {-1, 2, 0.5}, {1.5, -1, 2}};
  private static final double[] FREQUENCIES = {1, -2, 1.5};
  private static final double[][] STORAGE = {{1, 0.2, 0}, {0.1, 2, -0.3}, {0, 0.4, 1.5}};
  private static final double[][] DRIFTS = {{0.5, -0.3, 0.2}, {0, 0.4, -0.1}, {-0.6, 0.1, 0.3}};
  private static final double[][] NONE = new double[3][3];

  /** The diffusion tensors D_ij of equation i and unknown j. */
  private static final double[][][][] DIFFUSION = {
    {tensor(1, 2, 1.5, 0.5), tensor(0.2, 0.1, 0.15, 0.05), NONE},
    {tensor(-0.1, -0.2, -0.1, 0.04), tensor(2, 1, 1, -0.4), tensor(0.3, 0.2, 0.1, -0.05)},
    {NONE, tensor(0.1, 0.1, 0.2, 0.03), tensor(0.8, 1.2, 2, 0.3)}
  };

  private static double[][] tensor(double xx, double yy, double zz, double offDiagonal) {
    return new double[][] {
      {xx, offDiagonal, offDiagonal / 2},
      {offDiagonal, yy, -offDiagonal / 3},
      {offDiagonal / 2, -offDiagonal / 3, zz}
    };
  }

  @Override
  public String description() {
    return "Three nonlinear equations with full tensors on "
        + (dimension == 2 ? "triangles" : "tetrahedra")
        + ": the error of all unknowns";
  }

  @Override
  public int defaultLevel() {
    return dimension == 2 ? 3 : 2;
  }

  @Override
  public Case caseAt(int level, List<String> overrides) {
    String toml =
        "mesh = {box = {size = %s, cells = %s}, refine = %d}\ntime = {end = 1}"
            .formatted(
                Collections.nCopies(dimension, 1),
                Collections.nCopies(dimension, dimension == 2 ? 4 : 2),
                level);
    return Case.of(
        CaseFile.parse(toml, "manufactured", Path.of("")).withOverrides(overrides), this);
  }

  @Override
  public Map<String, ToDoubleFunction<double[]>> exactSolution(Case definition) {
    double end = definition.numerics().time().end();
    return IntStream.range(0, N)
        .boxed()
        .collect(Collectors.toMap(unknowns()::get, j -> point -> Math.sin(phase(j, point, end))));
  }

  @Override
  public List<String> unknowns() {
    return List.of("u", "v", "w");
  }

  @Override
  public void initial(double[] point, double[] z) {
    Arrays.setAll(z, j -> Math.sin(phase(j, point, 0)));
  }

  @Override
  public void coefficients(double[] point, double time, double[] z, Coefficients coefficients) {
    for (int i = 0; i < N; i++) {
      for (int j = 0; j < N; j++) {
        coefficients.storage(i, j, STORAGE[i][j]);
        coefficients.diffusion(i, j, DIFFUSION[i][j]);
      }
      coefficients.mobility(i, 2 + z[(i + 1) % N] / 2);
      coefficients.drift(i, DRIFTS[i][0], DRIFTS[i][1], DRIFTS[i][2]);
      coefficients.source(i, source(i, point, time));
    }
  }

  /** Sets Neumann conditions on xmax, and for the second equation on ymax; Dirichlet elsewhere. */
  @Override
  public void boundary(String group, double[] point, double time, BoundaryValues values) {
    for (int i = 0; i < N; i++) {
      if (group.equals("xmax") || (group.equals("ymax") && i == 1)) {
        values.neumann(
            i, mobility(i, point, time) * velocity(i, group.charAt(0) - 'x', point, time));
      } else {
        values.dirichlet(i, Math.sin(phase(i, point, time)));
      }
    }
  }

  private double phase(int j, double[] point, double time) {
    double phase = FREQUENCIES[j] * time + j;
    for (int a = 0; a < dimension; a++) {
      phase += WAVE_VECTORS[j][a] * point[a];
    }
    return phase;
  }

  private double mobility(int i, double[] point, double time) {
    return 2 + Math.sin(phase((i + 1) % N, point, time)) / 2;
  }

  /** Returns one component of the vector D_ij k_j, where k_j is the wave vector of unknown j. */
  private double diffusionTimesWaveVector(int i, int j, int axis) {
    double sum = 0;
    for (int b = 0; b < dimension; b++) {
      sum += DIFFUSION[i][j][axis][b] * WAVE_VECTORS[j][b];
    }
    return sum;
  }

  private double velocity(int i, int axis, double[] point, double time) {
    double v = DRIFTS[i][axis];
    for (int j = 0; j < N; j++) {
      v -= diffusionTimesWaveVector(i, j, axis) * Math.cos(phase(j, point, time));
    }
    return v;
  }

  /** f_i = sum_j N_ij dZ_j/dt + grad m_i . v_i + m_i div v_i. */
  private double source(int i, double[] point, double time) {
    int next = (i + 1) % N;
    double f = 0;
    double divergence = 0;
    for (int j = 0; j < N; j++) {
      double phase = phase(j, point, time);
      f += STORAGE[i][j] * FREQUENCIES[j] * Math.cos(phase);
      for (int a = 0; a < dimension; a++) {
        divergence += WAVE_VECTORS[j][a] * diffusionTimesWaveVector(i, j, a) * Math.sin(phase);
      }
    }
    for (int a = 0; a < dimension; a++) {
      f +=
          WAVE_VECTORS[next][a]
              * Math.cos(phase(next, point, time))
              / 2
              * velocity(i, a, point, time);
    }
    return f + mobility(i, point, time) * divergence;
  }
}
