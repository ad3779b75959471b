package traceflow.model;

import traceflow.hybrid.Mobility;
import traceflow.hybrid.Quadrature;
import traceflow.linalg.SolverSettings;

/** The choices that a scheme takes from a case. */
public record Numerics(
    SchemeName scheme,
    Mobility mobility,
    Quadrature quadrature,
    SolverSettings solver,
    TimeSettings time) {
  /** The ways to step two-phase flow. */
  public enum SchemeName {
    COUPLED,
    DG
  }
}
