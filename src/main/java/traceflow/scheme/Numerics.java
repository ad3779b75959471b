package traceflow.scheme;

import traceflow.discretization.MobilityWeighting;
import traceflow.discretization.dg.Reconstruction;
import traceflow.discretization.hybrid.Quadrature;
import traceflow.linalg.solver.SolverSettings;
import traceflow.model.TimeSettings;

/**
 * The numerical choices that a scheme takes from a case.
 *
 * @param reason why the scheme was chosen; empty if the case names it
 * @param maxIterations the most nonlinear iterations in one attempt at a step
 */
public record Numerics(
    SchemeType scheme,
    String reason,
    MobilityWeighting mobility,
    Quadrature quadrature,
    Reconstruction transport,
    PhaseUpwinding upwinding,
    SolverSettings solver,
    int maxIterations,
    TimeSettings time) {}
