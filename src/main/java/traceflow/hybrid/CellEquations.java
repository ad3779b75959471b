package traceflow.hybrid;

/** A model, as the trace system sees it. */
public interface CellEquations {
  /** Sets every coefficient of a cell. It is called more than once for each solve. */
  void fill(int cell, CellSystem system);
}
