package traceflow.comm.balancing;

import java.util.Arrays;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;

/**
 * Decides how many costly tasks each rank offloads to which other rank, so that all finish at the
 * same time. Every rank computes the same plan, from the measured times of earlier runs. Loads are
 * in units of the mean time of a costly task.
 */
final class LoadBalancingPlan {
  /**
   * The weight of the last run in the moving average of a rank's base load. It is small, so that
   * one slow run moves few tasks.
   */
  private static final double SMOOTHING = 0.3;

  /**
   * A rank offloads only if its load exceeds the mean by this fraction, since offloading costs two
   * messages.
   */
  private static final double MIN_IMBALANCE = 0.03;

  /**
   * The columns of a rank's report: its costly tasks now; and from its last run, the costly tasks
   * that it ran, their time, and the time of all its tasks.
   */
  private static final int COSTLY_TASKS = 0;

  private static final int TASKS_RUN = 1;
  private static final int COSTLY_SECONDS = 2;
  private static final int SECONDS = 3;
  private static final int WIDTH = 4;

  /** The number of tasks that this rank sends to each rank. */
  final int[] sendCounts;

  /** The number of tasks that this rank receives from each rank. */
  final int[] receiveCounts;

  private final Communicator comm;
  private final double[] reports;

  /**
   * The load that each rank cannot offload: its total time, less what its costly tasks would take
   * at the mean speed. It includes the cheap tasks, and the delay of a slow processor.
   */
  private final double[] baseLoads;

  LoadBalancingPlan(Communicator comm) {
    this.comm = comm;
    sendCounts = new int[comm.size()];
    receiveCounts = new int[comm.size()];
    reports = new double[WIDTH * comm.size()];
    baseLoads = new double[comm.size()];
  }

  /** Records this rank's measurements of a run, for the next {@link #update}. */
  void recordTimes(int costlyTasks, double costlySeconds, double seconds) {
    Arrays.fill(reports, 0);
    reports[WIDTH * comm.rank() + TASKS_RUN] = costlyTasks;
    reports[WIDTH * comm.rank() + COSTLY_SECONDS] = costlySeconds;
    reports[WIDTH * comm.rank() + SECONDS] = seconds;
  }

  /**
   * Plans a run with this many costly tasks here, and returns whether any rank offloads.
   * Collective.
   */
  boolean update(int costlyTasks) {
    reports[WIDTH * comm.rank() + COSTLY_TASKS] = costlyTasks;
    comm.allReduce(reports, reports.length, Reduction.SUM);
    double mean = updateBaseLoads();
    Arrays.fill(sendCounts, 0);
    Arrays.fill(receiveCounts, 0);
    boolean anyOffloaded = false;
    int receiver = -1;
    int capacity = 0;
    for (int sender = 0; sender < sendCounts.length; sender++) {
      double excess = load(sender) - mean;
      int surplus =
          excess > MIN_IMBALANCE * mean
              ? (int) Math.min(excess, reports[WIDTH * sender + COSTLY_TASKS])
              : 0;
      while (surplus > 0 && (capacity > 0 || receiver + 1 < sendCounts.length)) {
        if (capacity <= 0) {
          capacity = (int) (mean - load(++receiver));
          continue;
        }
        int count = Math.min(surplus, capacity);
        sendCounts[receiver] += sender == comm.rank() ? count : 0;
        receiveCounts[sender] += receiver == comm.rank() ? count : 0;
        surplus -= count;
        capacity -= count;
        anyOffloaded = true;
      }
    }
    return anyOffloaded;
  }

  /** Updates the base loads from the reports, and returns the mean load. */
  private double updateBaseLoads() {
    double secondsPerTask = total(COSTLY_SECONDS) / total(TASKS_RUN);
    double sum = 0;
    for (int rank = 0, at = 0; rank < baseLoads.length; rank++, at += WIDTH) {
      double baseLoad =
          secondsPerTask > 0 ? reports[at + SECONDS] / secondsPerTask - reports[at + TASKS_RUN] : 0;
      baseLoads[rank] += SMOOTHING * (baseLoad - baseLoads[rank]);
      sum += load(rank);
    }
    return sum / baseLoads.length;
  }

  private double load(int rank) {
    return baseLoads[rank] + reports[WIDTH * rank + COSTLY_TASKS];
  }

  private double total(int column) {
    double sum = 0;
    for (int at = column; at < reports.length; at += WIDTH) {
      sum += reports[at];
    }
    return sum;
  }
}
