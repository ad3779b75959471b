package traceflow.linalg.ilu;

/**
 * The tuning constants of block ILU(0). They affect its speed, but not the operator M.
 *
 * @param chunkRows The forward solve scales this many rows by D^-1 and then substitutes in them,
 *     while they are still in the cache.
 * @param maxFillRatio The dropped fill A - M is stored only if it has at most this many blocks per
 *     block of A. Beyond that, a product with it is no cheaper than one with A.
 */
record IluSettings(int chunkRows, double maxFillRatio) {
  static final IluSettings DEFAULT = new IluSettings(1024, 0.6);
}
