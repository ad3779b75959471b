package traceflow.benchmarks;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import traceflow.comm.Communicator;
import traceflow.discretization.hybrid.HybridSystem;
import traceflow.exact.Column;
import traceflow.exact.McWhorterSunada;
import traceflow.input.cases.Case;
import traceflow.input.toml.CaseFile;
import traceflow.model.Field;
import traceflow.model.Formula;
import traceflow.model.Model;
import traceflow.model.Range;
import traceflow.model.TwoPhaseModel;
import traceflow.physics.BrooksCorey;
import traceflow.physics.Fluid;
import traceflow.physics.Retention;
import traceflow.scheme.TraceScheme;
import traceflow.simulation.Observer;
import traceflow.simulation.RankRun;

/**
 * The trace system of the McWhorter example at t = 30,000 s. Each refinement of the mesh halves the
 * time step.
 */
public final class StripSystem {
  static final Retention SAND = new Retention(new BrooksCorey(4605.8, 2.857), 0.04, 0);
  static final McWhorterSunada EXACT =
      new McWhorterSunada(
          new Column(
              0.343, 5.168e-12, SAND, new Fluid(997.78, 9.77e-4), new Fluid(1.2047, 1.8205e-5)),
          0.1,
          0.6,
          0);

  private static final double TIME = 30_000;

  private StripSystem() {}

  /** The system after three steps. */
  public static HybridSystem at(Communicator comm, int level) {
    return lastOf(comm, fromExactProfile(level, 3));
  }

  /**
   * The example with the exact profile at that time as its initial state, which saves simulating up
   * to it.
   */
  static Case fromExactProfile(int level, int steps) {
    double step = Math.scalb(2000.0, -level);
    Case strip =
        Case.of(
            CaseFile.read(Path.of("examples/mcwhorter.toml"))
                .withOverrides(
                    List.of(
                        "mesh.refine=" + level,
                        "time={step = " + step + ", end = " + steps * step + "}",
                        "output.every=1e9")));
    TwoPhaseModel model = (TwoPhaseModel) strip.model();
    Formula profile =
        new Formula() {
          @Override
          public double at(double[] point, double time) {
            return EXACT.saturation(point[1], TIME);
          }

          @Override
          public boolean dependsOnTime() {
            return false;
          }

          @Override
          public boolean dependsOnPlace() {
            return true;
          }
        };
    TwoPhaseModel.State initial =
        new TwoPhaseModel.State(
            Optional.of(new Field(profile, Range.FRACTION, "the exact profile")),
            model.initial().pressures());
    Model restarted =
        new TwoPhaseModel(
            model.fluids(),
            model.gravity(),
            model.materials(),
            model.fractures(),
            model.multipliers(),
            initial,
            List.of(),
            model.boundaries(),
            model.sources(),
            model.wells(),
            model.summary());
    return new Case(
        strip.mesh(),
        strip.sweep(),
        strip.active(),
        strip.cellData(),
        level,
        strip.partition(),
        restarted,
        strip.numerics(),
        strip.probes(),
        strip.checkpoints(),
        strip.problem(),
        strip.asRun(),
        strip.warnings(),
        strip.notes());
  }

  /** The system of a case's last step. */
  static HybridSystem lastOf(Communicator comm, Case definition) {
    RankRun run = new RankRun(comm, definition);
    run.advance(Observer.NONE);
    return ((TraceScheme) run.scheme()).system();
  }
}
