package traceflow.verify;

import java.util.ArrayList;
import java.util.List;
import traceflow.comm.Communicator;
import traceflow.discretization.CellField;
import traceflow.exact.Theis;
import traceflow.failure.Numbers;
import traceflow.flow.PointCells;
import traceflow.model.Point;
import traceflow.output.text.Summary;
import traceflow.simulation.Observer;
import traceflow.simulation.RankRun;

/**
 * A pumping test in a confined aquifer, against {@link Theis}. The well and the observation point
 * lie at the centres of cells, and the closed edge adds under 0.1% to the drawdown at either.
 */
record TheisStudy() implements FlowStudy {
  /**
   * The aquifer is 1 m thick, and a metre of head is 9810 Pa. The pores' compressibility gives the
   * storativity.
   */
  private static final String CASE =
      """
      mesh.box = { size = [%1$s, %1$s], cells = [%2$s, %2$s], shape = "quadrilateral" }
      fluids.wetting = { density = 1000, viscosity = 1e-3 }
      fluids.nonwetting = { density = 1.2, viscosity = 1.8e-5 }
      initial = { saturation = 1, wetting_pressure = 1e6 }
      wells.pump = { from = [%3$s, %3$s], radius = 0.1, rate = 1e-4 }
      time.end = "1 d"
      [materials.aquifer]
      porosity = 0.25
      permeability = "1e-4 * 1e-3 / 9810"
      compressibility = "1e-4 / (0.25 * 9810)"
      reference_pressure = 1e6
      corey = { wetting = 1, nonwetting = 1 }
      """;

  private static final Theis EXACT = new Theis(1e-4, 1e-4, 1e-4);
  private static final double RADIUS = 0.1;

  /** From the well to the observation point, in m. */
  private static final double DISTANCE = 100;

  /** The times of the first, third and last snapshot, in s. */
  private static final double[] TIMES = {8640, 25_920, 86_400};

  @Override
  public String description() {
    return "A pumping test against Theis's solution: the drawdown in the well and 100 m from it, in m";
  }

  @Override
  public String rowTitle() {
    return "place and time";
  }

  @Override
  public int defaultLevel() {
    return 1;
  }

  @Override
  public List<Row> run(Communicator comm, int level, List<String> overrides, Observer observer) {
    // Refining the mesh would move the well to a corner, so each level has a box of its own.
    int cells = (32 << level) + 1;
    double size = cells * 50.0 / (1 << level);
    RankRun run =
        FlowStudy.start(comm, CASE.formatted(size, cells, size / 2), "theis", 0, overrides);
    PointCells point =
        new PointCells(
            run.domain(),
            new Point(new double[] {size / 2 + DISTANCE, size / 2, 0}, 2, "the observation point"));
    CellField pressure = FlowStudy.field(run, "wetting_pressure");
    List<Row> rows = new ArrayList<>();
    for (double time : TIMES) {
      run.advanceTo(time, observer);
      Summary summary = run.summary("finished");
      double now = (Double) summary.get("time");
      String hours = Numbers.brief(now / 3600) + " h";
      rows.add(
          new Row(
              "well, " + hours,
              summary,
              drawdown(FlowStudy.history(run, "well_pressure:pump")),
              EXACT.drawdown(RADIUS, now)));
      rows.add(
          new Row(
              "100 m, " + hours,
              summary,
              drawdown(comm.sum(point.partOfMean(pressure, new double[1]))),
              EXACT.drawdown(DISTANCE, now)));
    }
    return rows;
  }

  private static double drawdown(double pressure) {
    return (1e6 - pressure) / 9810;
  }
}
