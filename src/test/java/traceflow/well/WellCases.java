package traceflow.well;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Cases;
import traceflow.simulation.Result;
import traceflow.simulation.Simulation;

/** The cases and measures that the tests of wells share. */
final class WellCases {
  static final double DAY = 86400;

  /** Runs a test under each scheme that has two-phase wells. */
  @Retention(RetentionPolicy.RUNTIME)
  @ParameterizedTest
  @ValueSource(strings = {"coupled", "sequential", "implicit"})
  @interface UnderEachScheme {}

  /**
   * Two layers of one cell that only the well joins: oil above water. The total mobility is
   * constant, and the layers store so much that their pressures hardly change.
   */
  static final String LAYERS =
      """
      mesh.box = { size = [100, 100, 10], cells = [1, 1, 2], shape = "hexahedron" }
      fluids = { wetting = { density = 1000, viscosity = 1e-3 }, nonwetting = { density = 600, viscosity = 1e-3 } }
      initial = { saturation = "z < 5", nonwetting_pressure = "if(z < 5, 101e5, 100e5)" }
      wells.W = { from = [50, 50, 10], to = [50, 50, 0], radius = 0.1 }
      time.end = 100

      [materials.rock]
      porosity = 0.2
      permeability = [1e-13, 1e-13, 1e-25]
      compressibility = 1e-7
      reference_pressure = 1e7
      corey = { wetting = 1, nonwetting = 1 }
      """;

  /** A layer's rate for each Pa of drawdown, by Peaceman's formula, in m3/s. */
  static final double PRODUCTIVITY =
      2 * Math.PI * 1e-13 * 5 / Math.log(0.14 * Math.hypot(100, 100) / 0.1) / 1e-3;

  private WellCases() {}

  static Simulation layers(String scheme, String... overrides) {
    return Cases.with(Simulation.parse(LAYERS).set("scheme.name", scheme), overrides);
  }

  static Simulation fault(String name, String scheme, String... overrides) {
    return Cases.with(
        Simulation.load(Cases.FAULTS.resolve(name + "/case.toml")).set("scheme.name", scheme),
        overrides);
  }

  static double last(Result result, String column) {
    return Cases.last(Cases.history(result, column));
  }
}
