package traceflow.verify;

import java.util.List;
import traceflow.comm.Communicator;
import traceflow.simulation.Observer;
import traceflow.simulation.RankRun;

/**
 * The infiltration of Celia, Bouloutas and Zarba (1990): a column of New Mexico soil at a head of
 * -10 m is wetted for a day at -0.75 m. The reference is {@link RichardsColumn}.
 */
record CeliaStudy() implements FlowStudy {
  /** A metre of head is 9798.228 Pa, the weight of water in air. */
  private static final String CASE =
      """
      gravity = [-9.81]
      mesh.box = { size = [1], cells = [100] }
      fluids.wetting = { density = 1000, viscosity = 1e-3 }
      fluids.nonwetting = { density = 1.2, viscosity = 1.8e-5 }
      time.end = "1 d"
      [materials.soil]
      porosity = 0.368
      permeability = "9.22e-5 * 1e-3 / 9798.228"
      residual_wetting = 0.27717391304
      van_genuchten = { alpha = 3.418985555e-4, n = 2 }
      [initial]
      nonwetting_pressure = "1e5 + 11.772 * (1 - x)"
      wetting_pressure = "1e5 + 11.772 * (1 - x) - 10 * 9798.228"
      [boundaries.xmax]
      nonwetting_pressure = 1e5
      wetting_pressure = "1e5 - 0.75 * 9798.228"
      [boundaries.xmin]
      nonwetting_pressure = "1e5 + 11.772"
      wetting_pressure = "1e5 + 11.772 - 10 * 9798.228"
      """;

  static final RichardsColumn.Soil SOIL = new RichardsColumn.Soil(0.102, 0.368, 3.35, 2, 9.22e-5);

  /**
   * The reference's intervals and steps. Twice as many of both change its infiltration by under
   * 0.02%.
   */
  static final int RESOLUTION = 500;

  @Override
  public String description() {
    return "Celia's infiltration against Richards' equation: the water that enters in a day, in m";
  }

  @Override
  public int defaultLevel() {
    return 3;
  }

  static RichardsColumn reference(int resolution) {
    return new RichardsColumn(SOIL, 1, -10, resolution)
        .advance(new RichardsColumn.Surface(0, -0.75, -0.75), 86400, resolution);
  }

  @Override
  public List<Row> run(Communicator comm, int level, List<String> overrides, Observer observer) {
    RankRun run = FlowStudy.start(comm, CASE, "celia", level, overrides);
    run.advance(observer);
    return List.of(
        new Row(
            "New Mexico",
            run.summary("finished"),
            FlowStudy.inflow(run, "xmax") / 1000,
            reference(RESOLUTION).infiltrated()));
  }
}
