package traceflow.scheme;

import traceflow.comm.Timers;
import traceflow.discretization.MobilityWeighting;
import traceflow.discretization.dg.Reconstruction;
import traceflow.discretization.hybrid.CellCentredSystem;
import traceflow.discretization.hybrid.Discretization;
import traceflow.discretization.hybrid.HybridSystem;
import traceflow.discretization.hybrid.Quadrature;
import traceflow.discretization.hybrid.TraceSystem;
import traceflow.flow.Connections;
import traceflow.linalg.solver.SolverSettings;
import traceflow.model.TimeSettings;

/**
 * The numerical choices that a scheme takes from a case.
 *
 * @param reason why the scheme was chosen; empty if the case names it
 * @param switchesToImplicit whether the implicit scheme takes over if it would be faster
 * @param maxIterations the most nonlinear iterations in one attempt at a step
 */
public record Numerics(
    SchemeType scheme,
    String reason,
    boolean switchesToImplicit,
    MobilityWeighting mobility,
    Discretization discretization,
    Quadrature quadrature,
    Reconstruction transport,
    PhaseUpwinding upwinding,
    SolverSettings solver,
    int maxIterations,
    TimeSettings time) {
  /** What follows a scheme's name where it takes {@link PhaseUpwinding#LABEL_FREE}. */
  public static final String LABEL_FREE = " with label-free upwinding";

  /** Names the choices that decide what a checkpoint holds. Checkpoints store this text. */
  public String method() {
    return scheme.name() + (upwinding == PhaseUpwinding.LABEL_FREE ? LABEL_FREE : "");
  }

  /**
   * A system with n equations in a cell: the smallest that the fluxes and the case allow.
   * Collective.
   */
  public HybridSystem newSystem(Connections connections, int n, Timers timers) {
    return discretization != Discretization.HYBRID
            && connections.transmissibilities().areAllOrthogonal()
        ? new CellCentredSystem(connections.dofs(), n, solver, timers)
        : new TraceSystem(connections.dofs(), n, solver, timers);
  }

  public Numerics with(SchemeType other, PhaseUpwinding otherUpwinding) {
    return new Numerics(
        other,
        reason,
        switchesToImplicit,
        mobility,
        discretization,
        quadrature,
        transport,
        otherUpwinding,
        solver,
        maxIterations,
        time);
  }
}
