package traceflow.comm.halo;

/** Which ranks a halo exchange sends to. */
public enum ExchangeMode {
  /** Only to ranks that need entries, and only those entries. */
  NONZERO,
  /** To all ranks, and the whole vector: the plain circular shift of Solovsky and Fucik (2017). */
  ALL
}
