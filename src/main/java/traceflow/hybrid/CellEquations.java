package traceflow.hybrid;

/** A model, as the trace system sees it. */
public interface CellEquations {
  /** A cell's equations, in a system that the next call may reuse. Called twice for each solve. */
  CellSystem of(int cell);
}
