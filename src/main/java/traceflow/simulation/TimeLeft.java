package traceflow.simulation;

import java.util.Arrays;
import java.util.OptionalDouble;

/**
 * Estimates a run's remaining wall time from this job's steps so far. Longer steps are fewer but
 * often cost more each, so it takes two bounds. The lower has the steps keep growing, at their
 * recent cost. The upper has each simulated second cost what it did recently. The estimate is their
 * geometric mean, and there is none while they are far apart.
 */
public final class TimeLeft {
  /** No more changes of the case's data are looked for, since a formula may have any number. */
  static final int MAX_CHANGES = 10_000;

  /** The recent steps are the last third. They are compared with the third before them. */
  private static final int WINDOWS = 3;

  /** The fewest steps in such a window, since single steps vary much in length and cost. */
  private static final int MIN_WINDOW = 3;

  /** The JVM compiles for most of the first seconds of stepping, so those steps are not typical. */
  private static final double COMPILING_SECONDS = 2;

  /** The ratio of the bounds up to which their mean is within a factor of two of both. */
  private static final double MAX_SPREAD = 4;

  /**
   * This number over the steps in a window is added to the exponent of their growth, since a few
   * steps of equal length do not show that the growth has ended.
   */
  private static final double GROWTH_MARGIN = 3;

  /** Recent steps that span this many changes of the data include a whole period between two. */
  private static final int MIN_CHANGES = 2;

  /** When this many samples are stored, every other one is dropped. */
  private static final int CAPACITY = 512;

  /** The intervals of the midpoint rule that counts the steps to go. */
  private static final int INTERVALS = 64;

  private final double end;
  private final double longestStep;
  private final boolean isFixed;
  private final double[] changes;

  // The simulated time and the wall time after every stride-th step, from the job's first.
  private final double[] times = new double[CAPACITY];
  private final double[] clocks = new double[CAPACITY];
  private int samples;
  private long stride = 1;

  /** The steps after the job's first, which only starts the clock. */
  private long steps = -1;

  private double time;
  private double clock;
  private double lastStep;

  /**
   * All times are simulated ones, in s.
   *
   * @param longestStep what the case and its snapshots allow
   * @param changes the times at which the case's data jump, after each of which adaptive steps may
   *     have to start short again
   */
  TimeLeft(double end, double longestStep, boolean isFixed, double[] changes) {
    this.end = end;
    this.longestStep = longestStep;
    this.isFixed = isFixed;
    this.changes = changes;
  }

  /** Records that a step has reached a simulated time, at a wall time in s. Allocates nothing. */
  public void record(double reached, double seconds) {
    lastStep = reached - time;
    time = reached;
    clock = seconds;
    if (++steps % stride != 0) {
      return;
    }
    if (samples == CAPACITY) {
      samples /= 2;
      stride *= 2;
      for (int k = 0; k < samples; k++) {
        times[k] = times[2 * k];
        clocks[k] = clocks[2 * k];
      }
    }
    times[samples] = time;
    clocks[samples++] = clock;
  }

  /** The wall time left in s, unless the steps so far do not tell. */
  public OptionalDouble seconds() {
    int window = (samples - 1) / WINDOWS;
    int recent = samples - 1 - window;
    if (window < MIN_WINDOW || clocks[recent] - clocks[0] < COMPILING_SECONDS) {
      return OptionalDouble.empty();
    }
    double recentSteps = (double) (steps - recent * stride);
    double recentStep = (time - times[recent]) / recentSteps;
    double recentMiddle = (times[recent] + time) / 2;
    double earlierStep = (times[recent] - times[recent - window]) / (double) (window * stride);
    double earlierMiddle = (times[recent - window] + times[recent]) / 2;
    double growth = Math.log(recentStep / earlierStep) / Math.log(recentMiddle / earlierMiddle);
    double exponent = Math.min(1, Math.max(0, growth) + GROWTH_MARGIN / recentSteps);
    double ahead = changesFrom(time);
    double passed = changesFrom(times[0]) - ahead;
    // The last step may be the first of a new length, unless steps vary with a schedule anyway.
    boolean isScheduled = ahead > 0 && changesFrom(times[recent]) - ahead >= MIN_CHANGES;
    double latestStep = isScheduled ? recentStep : lastStep;

    // Steps that have shrunk may recover.
    double ifGrowing = stepsLeft(Math.max(earlierStep, recentStep), recentMiddle, exponent);
    double fewest = Math.max(ahead, Math.min(ifGrowing, (end - time) / latestStep));
    double afterChanges = isFixed ? 0 : ahead * (double) steps / (passed + 1);
    double most =
        Math.max(Math.max(fewest, afterChanges), (end - time) / Math.min(recentStep, latestStep));
    return most <= MAX_SPREAD * fewest
        ? OptionalDouble.of(Math.sqrt(fewest * most) * (clock - clocks[recent]) / recentSteps)
        : OptionalDouble.empty();
  }

  private double changesFrom(double from) {
    return (double) Arrays.stream(changes).filter(change -> change >= from).count();
  }

  /** The steps to go, if their length at time t is step (t / at)^exponent, up to the longest. */
  private double stepsLeft(double step, double at, double exponent) {
    double ratio = Math.pow(end / time, 1.0 / INTERVALS);
    double count = 0;
    for (int k = 0; k < INTERVALS; k++) {
      double from = time * Math.pow(ratio, k);
      double middle = from * Math.sqrt(ratio);
      count += from * (ratio - 1) / Math.min(longestStep, step * Math.pow(middle / at, exponent));
    }
    return count;
  }
}
