package traceflow.model;

/** What is solved. */
public sealed interface Model permits TwoPhaseModel, CoefficientModel {}
