package traceflow.comm;

/** What carries messages between ranks. */
public enum Transport {
  THREADS,
  MPI,
  MPJ
}
