package traceflow.scheme;

import traceflow.discretization.hybrid.HybridSystem;

/** A scheme whose linear systems are those of a {@link HybridSystem}. */
public interface TraceScheme extends Scheme {
  /** The system of the last linear solve. */
  HybridSystem system();

  @Override
  default String preconditioner() {
    return system().solver().preconditioner();
  }
}
