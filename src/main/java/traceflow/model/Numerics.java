package traceflow.model;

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
    SolverSettings solver,
    TimeSettings time) {
  /** The ways to step two-phase flow. */
  public enum SchemeName {
    COUPLED,
    SEQUENTIAL,
    DG
  }
}
