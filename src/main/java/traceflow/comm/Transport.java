package traceflow.comm;

/** The message-passing layer: threads of one JVM, native MPI, or MPJ Express. */
public enum Transport {
  THREADS,
  MPI,
  MPJ
}
