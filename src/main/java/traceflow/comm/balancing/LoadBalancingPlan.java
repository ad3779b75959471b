package traceflow.comm.balancing;

import java.util.Arrays;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;

/**
 * Decides how many costly tasks each rank passes to which other, so that all finish together. Every
 * rank makes the same plan, from the times of the rounds before.
 */
final class LoadBalancingPlan {
  /** The weight of the last round in a rank's load; one slow round should move few tasks. */
  private static final double RECENT = 0.3;

  /** A rank lends only if it is this much above the mean, since a loan costs two messages. */
  private static final double WORTHWHILE = 0.03;

  /**
   * A rank's report: its costly tasks, then those it ran last, their seconds and all its seconds.
   */
  private static final int OFFERED = 0;

  private static final int RAN = 1;
  private static final int COSTLY_SECONDS = 2;
  private static final int SECONDS = 3;
  private static final int WIDTH = 4;

  /** By rank: the tasks that this one passes to it, and takes from it. */
  final int[] lent;

  final int[] borrowed;

  private final Communicator comm;
  private final double[] reports;

  /** By rank: its time, less what its costly tasks take at the mean pace; in such tasks. */
  private final double[] burdens;

  LoadBalancingPlan(Communicator comm) {
    this.comm = comm;
    lent = new int[comm.size()];
    borrowed = new int[comm.size()];
    reports = new double[WIDTH * comm.size()];
    burdens = new double[comm.size()];
  }

  /** Notes what this rank did in a round. */
  void note(int costlyTasks, double costlySeconds, double seconds) {
    Arrays.fill(reports, 0);
    reports[WIDTH * comm.rank() + RAN] = costlyTasks;
    reports[WIDTH * comm.rank() + COSTLY_SECONDS] = costlySeconds;
    reports[WIDTH * comm.rank() + SECONDS] = seconds;
  }

  /** Plans a round with this many costly tasks here, and tells if any rank lends. Collective. */
  boolean plan(int offered) {
    reports[WIDTH * comm.rank() + OFFERED] = offered;
    comm.allReduce(reports, reports.length, Reduction.SUM);
    double mean = weigh();
    Arrays.fill(lent, 0);
    Arrays.fill(borrowed, 0);
    boolean anyLends = false;
    int helper = -1;
    int room = 0;
    for (int lender = 0; lender < lent.length; lender++) {
      double above = load(lender) - mean;
      int surplus =
          above > WORTHWHILE * mean ? (int) Math.min(above, reports[WIDTH * lender + OFFERED]) : 0;
      while (surplus > 0 && (room > 0 || helper + 1 < lent.length)) {
        if (room <= 0) {
          room = (int) (mean - load(++helper));
          continue;
        }
        int count = Math.min(surplus, room);
        lent[helper] += lender == comm.rank() ? count : 0;
        borrowed[lender] += helper == comm.rank() ? count : 0;
        surplus -= count;
        room -= count;
        anyLends = true;
      }
    }
    return anyLends;
  }

  /** Brings the burdens up to date, and returns the mean load. */
  private double weigh() {
    double pace = total(COSTLY_SECONDS) / total(RAN);
    double sum = 0;
    for (int rank = 0, at = 0; rank < burdens.length; rank++, at += WIDTH) {
      double burden = pace > 0 ? reports[at + SECONDS] / pace - reports[at + RAN] : 0;
      burdens[rank] += RECENT * (burden - burdens[rank]);
      sum += load(rank);
    }
    return sum / burdens.length;
  }

  private double load(int rank) {
    return burdens[rank] + reports[WIDTH * rank + OFFERED];
  }

  private double total(int column) {
    double sum = 0;
    for (int at = column; at < reports.length; at += WIDTH) {
      sum += reports[at];
    }
    return sum;
  }
}
