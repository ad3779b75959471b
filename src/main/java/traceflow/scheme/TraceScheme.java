package traceflow.scheme;

import traceflow.discretization.hybrid.TraceSystem;

/** A scheme that eliminates the cells' unknowns, and solves for the traces alone. */
public interface TraceScheme extends Scheme {
  /** The system of the last linear solve. */
  TraceSystem system();

  @Override
  default String preconditioner() {
    return system().solver().preconditioner();
  }
}
