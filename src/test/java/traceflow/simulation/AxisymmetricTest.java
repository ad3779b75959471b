package traceflow.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.Cases;
import traceflow.Slow;
import traceflow.exact.Theis;

/** Axisymmetric meshes against the exact solutions of radial and axial flow. */
class AxisymmetricTest {
  /** The total mobility is 1000 / (Pa s) whatever the saturation. */
  private static final String WATER =
      """
      mesh.axisymmetric = true
      fluids.wetting = { density = 1000, viscosity = 1e-3 }
      fluids.nonwetting = { density = 800, viscosity = 1e-3 }
      materials.rock = { porosity = 0.2, permeability = 1e-12, corey = { wetting = 1, nonwetting = 1 } }
      initial = { saturation = 1, wetting_pressure = 1e6 }
      solver.tolerance = 1e-12
      time = { end = 1, step = 1 }
      """;

  /** Liquid propane, and a tracer with the same properties. */
  private static final String PROPANE =
      """
      mesh.axisymmetric = true
      temperature = 311
      components.C3 = {}
      components.marked = { critical_temperature = 369.83, critical_pressure = 4.248e6, critical_volume = 2e-4, molar_mass = 0.0440962, acentric_factor = 0.153 }
      materials.rock = { porosity = 0.2, permeability = 1e-10, corey = { wetting = 1, nonwetting = 1 } }
      initial = { pressure = 69e5, fractions = { C3 = 1 } }
      """;

  @TempDir private Path folder;

  private Result run(String text, String... overrides) {
    return Cases.run(Cases.with(Simulation.parse(text), overrides).ranks(2), folder);
  }

  /** From 0.1 m to 100 m, with each ring 1.8 times as wide as the last, and 5 m high. */
  private static String graded(String shape) {
    return shape.equals("segment")
        ? "mesh={ axisymmetric = true, thickness = 5, box = { origin = [0.1], size = [99.9], cells = [12], growth = [1.8] } }"
        : "mesh.box={ origin = [0.1, 0], size = [99.9, 5], cells = [12, 3], growth = [1.8, 1], shape = '%s' }"
            .formatted(shape);
  }

  private static double largest(Result result, IntToDoubleFunction error) {
    return IntStream.range(0, result.cellVolumes().length)
        .mapToDouble(cell -> Math.abs(error.applyAsDouble(cell)))
        .max()
        .orElseThrow();
  }

  @Slow
  @ParameterizedTest
  @CsvSource({
    "coupled, auto, segment",
    "coupled, hybrid, quadrilateral",
    "coupled, auto, triangle",
    "sequential, two-point, quadrilateral",
    "sequential, auto, triangle",
    "implicit, two-point, segment",
    "implicit, auto, triangle",
    "dg, auto, triangle"
  })
  void thiemsRateIsExactOnAGradedMesh(String scheme, String discretization, String shape) {
    Result result =
        run(
            WATER,
            graded(shape),
            "scheme={ name = '%s', discretization = '%s' }".formatted(scheme, discretization),
            "solver={ method = 'direct' }",
            "boundaries.xmin={ saturation = 1, wetting_pressure = 2e6 }",
            "boundaries.xmax={ saturation = 1, wetting_pressure = 1e6 }");
    double rate = 2 * Math.PI * 5 * 1e-9 * 1e6 / Math.log(1000);
    assertThat(Cases.last(Cases.history(result, "wetting_inflow:xmin")))
        .isCloseTo(1000 * rate, withinPercentage(1e-6));
    assertThat(Cases.integral(result, cell -> 1))
        .isCloseTo(Math.PI * (1e4 - 0.01) * 5, withinPercentage(1e-10));
    double[] centers = result.cellCenters();
    double[] pressure = result.field("wetting_pressure");
    double[] velocity = result.field("wetting_velocity");
    // A cell holds its mean, which differs a little from the value at its centre.
    assertThat(largest(result, k -> pressure[k] - 1e6 - 1e6 * Math.log10(100 / centers[3 * k]) / 3))
        .isLessThan(2500);
    assertThat(largest(result, k -> velocity[3 * k] * 2 * Math.PI * centers[3 * k] * 5 / rate - 1))
        .isLessThan(1e-6);
  }

  @Slow
  @ParameterizedTest
  @CsvSource({
    "coupled, triangle, 0",
    "coupled, triangle, 1e4",
    "sequential, quadrilateral, 1e4",
    "implicit, triangle, 1e4",
    "dg, triangle, 1e4"
  })
  void restAndAxialFlowAreExact(String scheme, String shape, double drop) {
    String pressure = "'1e6 - (9810 + %s) * y'".formatted(drop);
    Result result =
        run(
            WATER,
            "mesh.box={ size = [9, 4], cells = [5, 3], growth = [2, 1.3], shape = '"
                + shape
                + "' }",
            "scheme.name=" + scheme,
            "gravity=[0, -9.81]",
            "boundaries.ends={ where = 'y < 1e-9 or y > 4 - 1e-9', saturation = 1, wetting_pressure = "
                + pressure
                + " }");
    double[] centers = result.cellCenters();
    double[] pressures = result.field("wetting_pressure");
    double[] velocity = result.field("wetting_velocity");
    assertThat(largest(result, k -> pressures[k] - 1e6 + (9810 + drop) * centers[3 * k + 1]))
        .isLessThan(1e-3);
    assertThat(largest(result, k -> Math.hypot(velocity[3 * k], velocity[3 * k + 1] - 1e-9 * drop)))
        .isLessThan(1e-12);
  }

  @Slow
  @ParameterizedTest
  @CsvSource({
    "coupled, 0, quadrilateral",
    "sequential, 0.1, triangle",
    "sequential, 0, triangle",
    "implicit, 0.1, quadrilateral"
  })
  void aWellOnTheAxisFollowsTheis(String scheme, double innerRadius, String shape) {
    Result result =
        run(
            WATER,
            "mesh.box={ origin = [%s, 0], size = [3000, 5], cells = [30, 2], growth = [1.3, 1], shape = '%s' }"
                .formatted(innerRadius, shape),
            "scheme.name=" + scheme,
            "solver=",
            "materials.rock.compressibility=5e-9",
            "materials.rock.reference_pressure=1e6",
            "wells.W={ from = [0, 5], to = [0, 0], radius = 0.1, rate = 1e-4 }",
            "time={ end = 1e4, max_step = 250 }");
    // With pressures for heads, T = k h / mu and S = phi c h.
    Theis exact = new Theis(1e-4, 5e-9, 5e-9);
    assertThat(1e6 - Cases.last(Cases.history(result, "well_pressure:W")))
        .isCloseTo(exact.drawdown(0.1, 1e4), withinPercentage(0.5));
    double[] centers = result.cellCenters();
    double[] pressure = result.field("wetting_pressure");
    assertThat(
            largest(
                result,
                k ->
                    centers[3 * k] < 1 || centers[3 * k] > 500
                        ? 0
                        : 1e6 - pressure[k] - exact.drawdown(centers[3 * k], 1e4)))
        .isLessThan(0.005 * exact.drawdown(0.1, 1e4));
  }

  /**
   * With quadratic permeabilities and equal viscosities, f' = 2 S (1 - S) / (S^2 + (1 - S)^2)^2,
   * and the front has S = 1 / sqrt(2). A saturation has swept f' times the injected volume of
   * pores.
   */
  private static double buckleyLeverett(double sweptPerInjected) {
    double low = Math.sqrt(0.5);
    double high = 1;
    for (int k = 0; k < 50; k++) {
      double s = (low + high) / 2;
      boolean isFaster = 2 * s * (1 - s) / Math.pow(2 * s * s - 2 * s + 1, 2) > sweptPerInjected;
      low = isFaster ? s : low;
      high = isFaster ? high : s;
    }
    return sweptPerInjected > (1 + Math.sqrt(2)) / 2 ? 0 : low;
  }

  @Slow
  @ParameterizedTest
  @CsvSource({
    "coupled, quadrilateral, 0.1",
    "sequential, triangle, 0.1",
    "implicit, quadrilateral, 0.1",
    "dg, quadrilateral, 0.03",
    "dg, triangle, 0.03"
  })
  void aRadialFloodFollowsBuckleyAndLeverett(String scheme, String shape, double bound) {
    Result result =
        run(
            WATER,
            "mesh.box={ origin = [2, 0], size = [8, 0.2], cells = [40, 1], shape = '"
                + shape
                + "' }",
            "scheme.name=" + scheme,
            "solver=",
            "materials.rock.corey={ wetting = 2, nonwetting = 2 }",
            "initial.saturation=0",
            "boundaries.xmin.wetting_rate=1e-4",
            "boundaries.xmax={ saturation = 0, wetting_pressure = 1e6 }",
            "time={ end = 6e4 }");
    double[] centers = result.cellCenters();
    double[] saturation = result.field("saturation");
    IntToDoubleFunction exact =
        k -> buckleyLeverett(0.2 * 0.2 * Math.PI * (Math.pow(centers[3 * k], 2) - 4) / 6);
    assertThat(0.2 * Cases.integral(result, k -> saturation[k])).isCloseTo(6, within(1e-6));
    double error =
        0.2 * Cases.integral(result, k -> Math.abs(saturation[k] - exact.applyAsDouble(k))) / 6;
    assertThat(error).isLessThan(bound);
  }

  /** A pulse keeps its shape as a function of r^2, which grows at a constant rate. */
  @Slow
  @ParameterizedTest
  @CsvSource({
    "impec, dg, quadrilateral, 0.035",
    "impec, dg, triangle, 0.035",
    "impec, muscl, quadrilateral, 0.06",
    "impec, upwind, triangle, 0.16",
    "implicit, , quadrilateral, 0.38"
  })
  void aTracerMovesOutward(String scheme, String transport, String shape, double bound) {
    String pulse = "0.5 * exp(-((x^2 - 16) / 8)^2)";
    Result result =
        run(
            PROPANE,
            "mesh.box={ origin = [1, 0], size = [7, 0.2], cells = [35, 1], shape = '"
                + shape
                + "' }",
            "scheme.name=" + scheme,
            "scheme.transport=" + (transport == null ? "" : transport),
            "initial.fractions={ marked = '%1$s', C3 = '1 - %1$s' }".formatted(pulse),
            "boundaries.xmin={ rate = '0.1 mol/s', fractions = { C3 = 1 } }",
            "boundaries.xmax.pressure=69e5",
            "time.end=2e5");
    Cases.assertComponentsKept(result, List.of("C3", "marked"));
    double[] centers = result.cellCenters();
    double[] marked = result.field("fraction_marked");
    double shift = 2e4 / result.field("molar_density")[0] / (0.2 * 0.2 * Math.PI);
    IntToDoubleFunction exact =
        k -> 0.5 * Math.exp(-Math.pow((Math.pow(centers[3 * k], 2) - shift - 16) / 8, 2));
    double error =
        Cases.integral(result, k -> Math.abs(marked[k] - exact.applyAsDouble(k)))
            / Cases.integral(result, exact);
    assertThat(error).isLessThan(bound);
  }

  /** The pulse moves as in a slab, also in the cells on the axis. The limiter clips its peak. */
  @Slow
  @ParameterizedTest
  @CsvSource({"dg, triangle, 0.01", "dg, quadrilateral, 1e-8", "muscl, triangle, 0.01"})
  void aTracerMovesAlongTheAxis(String transport, String shape, double bound) {
    Result[] results = new Result[2];
    Arrays.setAll(
        results,
        k ->
            run(
                PROPANE,
                "mesh.axisymmetric=" + (k == 0),
                "mesh.box={ size = [1, 8], cells = [3, 32], shape = '" + shape + "' }",
                "scheme={ name = 'impec', transport = '" + transport + "' }",
                "initial.fractions={ marked = '%1$s', C3 = '1 - %1$s' }"
                    .formatted("0.5 * exp(-(y - 2.5)^2)"),
                "boundaries.ymin={ inflow = '0.1 mol/m2/s', fractions = { C3 = 1 } }",
                "boundaries.ymax.pressure=69e5",
                "time={ end = 2e4, step = 1000 }"));
    double[] revolved = results[0].field("fraction_marked");
    double[] slab = results[1].field("fraction_marked");
    assertThat(revolved).containsExactly(slab, within(bound));
  }

  /** u = cos(y) (1 - r^2) is smooth on the axis, where a value has no effect. */
  @Slow
  @ParameterizedTest
  @CsvSource({"triangle, lumped", "quadrilateral, exact"})
  void ownEquationsConvergeAtSecondOrder(String shape, String quadrature) {
    String text =
        """
        mesh = { axisymmetric = true, box = { size = [1, 1], cells = [4, 4], growth = [1.3, 1] } }
        unknowns.u = { initial = 0, storage = 0, diffusion = 1, source = "cos(y) * (5 - x^2)" }
        boundaries = { xmin.u.value = 7, xmax.u.value = 0, ymax.u.value = "cos(1) * (1 - x^2)" }
        time = { end = 1, step = 1 }
        """;
    double[] errors = new double[2];
    for (int level = 0; level < 2; level++) {
      Result result =
          run(
              text,
              "mesh.box.shape=" + shape,
              "scheme.quadrature=" + quadrature,
              "mesh.refine=" + (level + 1));
      assertThat(result.summary().get("input_notes").toString()).contains("no effect on the axis");
      double[] at = result.cellCenters();
      double[] u = result.field("u");
      errors[level] =
          largest(result, k -> u[k] - Math.cos(at[3 * k + 1]) * (1 - at[3 * k] * at[3 * k]));
    }
    assertThat(errors[1]).isLessThan(errors[0] / 3.2).isLessThan(0.005);
  }

  @Test
  void aThicknessScalesVolumesAndRatesAlike() {
    Result[] results = new Result[2];
    Arrays.setAll(
        results,
        k ->
            run(
                WATER,
                "mesh={ thickness = %s, box = { size = [40, 30], cells = [4, 3] } }"
                    .formatted(k == 0 ? 1 : 0.01),
                "initial.saturation=0.5",
                "boundaries.xmin.wetting_inflow=1e-6",
                "wells.W={ from = [33, 12], radius = 0.1, pressure = 1e6 }",
                "time={ end = 1e5, step = 1e5 }"));
    assertThat(Cases.integral(results[1], cell -> 1)).isCloseTo(12, within(1e-12));
    assertThat(results[1].field("saturation"))
        .containsExactly(results[0].field("saturation"), within(1e-7));
    assertThat(results[1].field("wetting_pressure"))
        .containsExactly(results[0].field("wetting_pressure"), within(1e-2));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "mesh.box.origin=[-1, 0]; reaches x = -1 m",
        "mesh.box={ size = [1, 1, 1], cells = [1, 1, 1] }; this one is 3D",
        "mesh.thickness=2; leave mesh.thickness out",
        "mesh.box.growth=[1e-30, 1]; rounding hides them",
        "gravity=[-9.81, 0]; has a part along x",
        "wells.W={ from = [3, 0], to = [3, 4], radius = 0.1, pressure = 1e6 }; leaves the axis",
        "wells.W={ from = [0, 1], radius = 0.1, pressure = 1e6 }; has no length",
        "fractures.F={ points = [[1, 1], [3, 1]], aperture = 1e-3 }; combined with fractures",
        "boundaries.xmin.wetting_rate=1; covers no face"
      })
  void whatHasNoSuchSymmetryIsRefused(String override, String message) {
    assertThatThrownBy(() -> run(WATER, "mesh.box={ size = [9, 4], cells = [3, 2] }", override))
        .hasMessageContaining(message);
  }

  @Test
  void aRunResumesOnlyWithTheSameSweep() {
    Simulation rings = Simulation.parse(WATER + "mesh.box = { size = [9], cells = [3] }");
    Path results = Cases.run(rings, folder).folder();
    assertThatThrownBy(() -> rings.set("mesh.axisymmetric", false).resume(results))
        .hasMessageContaining("axisymmetric and is now");
    assertThat(rings.set("time.end", 2).resume(results).figure("first_step")).isPositive();
  }
}
