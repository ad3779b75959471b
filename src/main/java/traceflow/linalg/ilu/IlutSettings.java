package traceflow.linalg.ilu;

/**
 * The tuning of {@link Ilut}.
 *
 * @param dropTolerance on a cell with an aspect ratio of 100, the flow along it has 1e-4 of the
 *     largest entries, and must be kept
 * @param tightening the factor on that tolerance at each rebuild, which a slow solve asks for
 * @param leastTolerance with this the factors are as good as complete
 * @param fewApplications factors that a solve applies no more often than this cost more than they
 *     save
 * @param loosening the factor by which a tightened tolerance then returns toward the first
 * @param maxFillRatio the factors may have this many times the entries of the matrix, which bounds
 *     their memory
 * @param entriesAlwaysAllowed or this many, which any heap can hold
 */
public record IlutSettings(
    double dropTolerance,
    double tightening,
    double leastTolerance,
    int fewApplications,
    double loosening,
    double maxFillRatio,
    long entriesAlwaysAllowed) {
  public static final IlutSettings DEFAULT =
      new IlutSettings(1e-4, 0.1, 1e-8, 6, 1.5, 4, 2_000_000);
}
