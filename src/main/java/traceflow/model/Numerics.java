package traceflow.model;

import traceflow.galerkin.Slopes;
import traceflow.hybrid.Mobility;
import traceflow.hybrid.Quadrature;
import traceflow.linalg.SolverSettings;

/**
 * The choices that a scheme takes from a case.
 *
 * @param reason why the scheme was chosen; empty if the case names it
 */
public record Numerics(
    SchemeName scheme,
    String reason,
    Mobility mobility,
    Quadrature quadrature,
    Slopes transport,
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
