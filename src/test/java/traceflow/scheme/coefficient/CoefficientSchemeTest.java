package traceflow.scheme.coefficient;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.model.CoefficientModel;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

class CoefficientSchemeTest {
  @TempDir private Path folder;

  /** Steady flow whose pressure is linear, through a rotated tensor. */
  private static final class LinearPressure implements CoefficientModel {
    private static final double[][] TENSOR = {{3, 1, 0.5}, {1, 2, -0.4}, {0.5, -0.4, 1}};

    static double pressure(double[] points, int at) {
      return 1 + 2 * points[at] - 3 * points[at + 1] + points[at + 2];
    }

    @Override
    public List<String> unknowns() {
      return List.of("p");
    }

    @Override
    public void initial(double[] point, double[] z) {
      z[0] = 0;
    }

    @Override
    public void coefficients(double[] point, double time, double[] z, Coefficients coefficients) {
      coefficients.diffusion(0, 0, TENSOR);
    }

    @Override
    public void boundary(String group, double[] point, double time, BoundaryValues values) {
      values.dirichlet(0, pressure(point, 0));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "file = 'examples/strip.msh'; exact; -3",
        "file = 'examples/strip.msh'; lumped; -3",
        "box = {size = [1, 2, 3], cells = [2, 3, 2]}; exact; -3.5",
        "box = {size = [2], cells = [7]}; exact; -6"
      })
  void aLinearSolutionIsExact(String mesh, String quadrature, double fluxAlongX) {
    Result result =
        Simulation.parse("mesh = {" + mesh + "}\ntime = {end = 1, step = 1}")
            .set("scheme.quadrature", quadrature)
            .set("solver.tolerance", 1e-13)
            .model(new LinearPressure())
            .ranks(3)
            .run(folder);
    double[] centers = result.cellCenters();
    double[] pressure = result.field("p");
    double[] flux = result.field("p_flux");
    for (int cell = 0; cell < pressure.length; cell++) {
      assertThat(pressure[cell])
          .isCloseTo(LinearPressure.pressure(centers, 3 * cell), within(1e-10));
      assertThat(flux[3 * cell]).isCloseTo(fluxAlongX, within(1e-9));
    }
  }

  /** dz/dt = -z^2 from z = 1, so z(1) = 1/2. */
  private static class Decay implements CoefficientModel {
    @Override
    public List<String> unknowns() {
      return List.of("z");
    }

    @Override
    public void initial(double[] point, double[] z) {
      z[0] = 1;
    }

    @Override
    public void coefficients(double[] point, double time, double[] z, Coefficients coefficients) {
      coefficients.storage(0, 0, 1);
      coefficients.diffusion(0, 0, 1);
      coefficients.source(0, -z[0] * z[0]);
    }
  }

  @Test
  @Timeout(20)
  void anExceptionOnOneRankEndsTheRunAndMarksItFailed() {
    CoefficientModel faulty =
        new Decay() {
          @Override
          public void boundary(String group, double[] point, double time, BoundaryValues values) {
            if (group.equals("xmax") && time > 0.5) {
              throw new ArithmeticException("the model's own");
            }
          }
        };
    Simulation simulation =
        Simulation.parse("time.end = 1")
            .set("mesh.box.size", new double[] {1})
            .set("mesh.box.cells", List.of(30));
    assertThatThrownBy(() -> simulation.model(faulty).ranks(3).run(folder))
        .hasMessage("the model's own");
    assertThat(Result.open(folder).summary()).containsEntry("status", "failed");
    assertThat(Result.open(folder).times()).endsWith(0.5);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void stepsConvergeAtTheirOrder(int order) {
    Simulation decay =
        Simulation.parse("mesh.box = {size = [1], cells = [2]}\ntime.end = 1\noutput.every = 1")
            .set("time.order", order)
            .model(new Decay());
    double coarse = Cases.run(decay.set("time.step", 0.02), folder).field("z")[0] - 0.5;
    double fine = Cases.run(decay.set("time.step", 0.01), folder).field("z")[0] - 0.5;
    assertThat(Math.log(coarse / fine) / Math.log(2)).isCloseTo(order, within(0.1));
  }
}
