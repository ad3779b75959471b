package traceflow.comm.halo;

/** Which ranks a halo exchange sends to. */
public enum ExchangeMode {
  /** Only to ranks that need entries, and only those entries. */
  NONZERO,
  /** Every rank's whole vector goes round the ring: the paper's plain circular shift. */
  ALL
}
