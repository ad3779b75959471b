package traceflow.model;

import traceflow.discretization.MobilityWeighting;
import traceflow.discretization.dg.Reconstruction;
import traceflow.discretization.hybrid.Quadrature;
import traceflow.linalg.solver.SolverSettings;

/**
 * The choices that a scheme takes from a case.
 *
 * @param reason why the scheme was chosen; empty if the case names it
 */
public record Numerics(
    SchemeName scheme,
    String reason,
    MobilityWeighting mobility,
    Quadrature quadrature,
    Reconstruction transport,
    SolverSettings solver,
    TimeSettings time) {
  /** The ways to step a model. */
  public enum SchemeName {
    COUPLED,
    SEQUENTIAL,
    DG,
    IMPEC,
    IMPLICIT;

    public boolean isCompositional() {
      return this == IMPEC || this == IMPLICIT;
    }
  }
}
