package traceflow.verify;

import java.util.List;
import traceflow.comm.Communicator;
import traceflow.simulation.Observer;
import traceflow.simulation.RankRun;
import traceflow.simulation.TimeStepController;

/**
 * Steady flow through a rectangular dam with a seepage face. Charny's formula for its discharge is
 * exact if no water flows above the water table:
 *
 * <pre>
 * Q = K (H1^2 - H2^2) / (2 L)
 * </pre>
 *
 * A capillary fringe adds at most about 2 h / (H1 + H2) of that, where h is the integral of k_rw
 * over the suction head. The two soils have h = 2.3 cm and 3.1 cm, which gives 0.4% and 0.5%.
 */
record DamStudy() implements FlowStudy {
  /**
   * The air has 1 bar at y = 12, and each reservoir has the air's pressure at its level. The dam
   * starts full and drains, since a rising water table would trap air.
   */
  private static final String CASE =
      """
      gravity = [0, -9.81]
      mesh.box = { size = [10, 12], cells = [10, 12], shape = "quadrilateral" }
      fluids.wetting = { density = 1000, viscosity = 1e-3 }
      fluids.nonwetting = { density = 1.2, viscosity = 1.8e-5 }
      materials.fill = { porosity = 0.3, permeability = "1e-3 * 1e-3 / 9798.228", residual_wetting = 0.1, %s }
      time.end = "1 d"
      [initial]
      nonwetting_pressure = { hydrostatic = 1e5, at = [0, 12] }
      wetting_pressure = { hydrostatic = 100023.544, at = [0, 10] }
      [boundaries.air]
      where = "y > 10"
      nonwetting_pressure = { hydrostatic = 1e5, at = [0, 12] }
      [boundaries.reservoir]
      group = "xmin"
      where = "y < 10"
      wetting_pressure = { hydrostatic = 100023.544, at = [0, 10] }
      [boundaries.xmax]
      nonwetting_pressure = { hydrostatic = 1e5, at = [0, 12] }
      seepage = true
      [boundaries.tailwater]
      group = "xmax"
      where = "y < 2"
      wetting_pressure = { hydrostatic = 100117.72, at = [0, 2] }
      """;

  /**
   * In m3/s for each m of the dam, with K = 1e-3 m/s, levels of 10 m and 2 m, and a length of 10 m.
   */
  private static final double CHARNY = 1e-3 * (10 * 10 - 2 * 2) / (2 * 10.0);

  @Override
  public String description() {
    return "A dam with a seepage face against Charny's formula: the steady discharge, in m2/s";
  }

  @Override
  public int defaultLevel() {
    return 1;
  }

  @Override
  public List<Row> run(Communicator comm, int level, List<String> overrides, Observer observer) {
    return List.of(
        run(
            "Brooks-Corey",
            FlowStudy.start(
                comm,
                CASE.formatted("brooks_corey = { entry_pressure = 200, lambda = 2 }"),
                "dam",
                level,
                overrides),
            observer),
        run(
            "van Genuchten",
            FlowStudy.start(
                comm,
                CASE.formatted("van_genuchten = { alpha = 2e-3, n = 3 }"),
                "dam",
                level,
                overrides),
            observer));
  }

  /** Measures the discharge over the last step. Collective. */
  private static Row run(String soil, RankRun run, Observer observer) {
    double[] inflowAndRate = new double[2];
    run.advance(
        new Observer() {
          @Override
          public void stepped(TimeStepController stepControl, int iterations) {
            double inflow = FlowStudy.inflow(run, "reservoir");
            inflowAndRate[1] = (inflow - inflowAndRate[0]) / stepControl.step();
            inflowAndRate[0] = inflow;
            observer.stepped(stepControl, iterations);
          }

          @Override
          public void warn(String message) {
            observer.warn(message);
          }

          @Override
          public void note(String message) {
            observer.note(message);
          }
        });
    return new Row(soil, run.summary("finished"), inflowAndRate[1] / 1000, CHARNY);
  }
}
