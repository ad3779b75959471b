package traceflow.model;

import java.util.Arrays;

/**
 * When a run stores snapshots, and when else a step must end; in s.
 *
 * @param every the interval between snapshots; NaN if there is one at each report time instead
 * @param reports the report times up to the end, in rising order
 */
public record OutputTimes(double end, double every, double[] reports) {
  /** Snapshots are numbered with six digits. */
  public static final int MAX_SNAPSHOTS = 999_999;

  /**
   * A time within this fraction of the interval, or of the end, counts as a snapshot's time, so
   * that rounding adds no snapshot.
   */
  private static final double ROUNDING = 1e-9;

  private boolean isRegular() {
    return !Double.isNaN(every);
  }

  /** The time of a snapshot. The first is at 0, and the last at the end. */
  public double snapshot(long index) {
    double time =
        isRegular()
            ? index * every
            : index == 0 ? 0 : index > reports.length ? end : reports[(int) index - 1];
    return time > end * (1 - ROUNDING) ? end : time;
  }

  /** The index of the last snapshot up to a time. */
  public long snapshotsUpTo(double time) {
    return isRegular() ? (long) Math.floor(time / every + ROUNDING) : reportsUpTo(time);
  }

  /** How many report times have been reached at a time. */
  private int reportsUpTo(double time) {
    int found = Arrays.binarySearch(reports, time + ROUNDING * end);
    return found >= 0 ? found + 1 : -found - 1;
  }

  /** The number, from 1, of the report step that ends at a time or next after it. */
  public long reportStep(double time) {
    double before = time - 2 * ROUNDING * Math.max(end, isRegular() ? every : 0);
    return 1 + Math.max(0, reports.length > 0 ? reportsUpTo(before) : snapshotsUpTo(before));
  }

  /** The first report time after a time, or infinity. */
  public double nextReport(double time) {
    return reportsUpTo(time) < reports.length
        ? reports[reportsUpTo(time)]
        : Double.POSITIVE_INFINITY;
  }

  /** The first time after this one at which results are read. It may be past the end. */
  public double next(double time) {
    return Math.min(isRegular() ? (snapshotsUpTo(time) + 1) * every : end, nextReport(time));
  }

  /** The mean time from one of those to the next. */
  public double interval() {
    return reports.length == 0
        ? every
        : isRegular() ? Math.min(every, end / reports.length) : end / reports.length;
  }
}
