package traceflow.scheme;

import traceflow.discretization.hybrid.TraceSystem;

/** A scheme whose linear systems are those of a {@link TraceSystem}. */
public interface TraceScheme extends Scheme {
  /** The system of the last linear solve. */
  TraceSystem system();

  @Override
  default String preconditioner() {
    return system().solver().preconditioner();
  }
}
