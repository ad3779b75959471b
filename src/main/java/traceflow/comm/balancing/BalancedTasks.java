package traceflow.comm.balancing;

import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.function.LongSupplier;
import traceflow.comm.Communicator;
import traceflow.comm.PackedMessages;

/**
 * Runs a rank's tasks, round after round, and has ranks with time to spare run some of the costly
 * ones. A task reads only its inputs and sets only its outputs, so its result does not depend on
 * the rank that runs it.
 */
public final class BalancedTasks {
  /** An array in which each task has a row. */
  public record Rows(double[] values, int width, IntUnaryOperator rowOfTask) {
    public Rows(double[] values, int width) {
      this(values, width, IntUnaryOperator.identity());
    }
  }

  /**
   * The tasks 0 to count - 1. The rows hold one more, in which those of other ranks are run.
   *
   * @param isCostly whether a task is likely to take much longer than to send
   */
  public record Work(
      int count, IntConsumer task, IntPredicate isCostly, List<Rows> inputs, List<Rows> outputs) {}

  private final Communicator comm;
  private final Work work;
  private final LongSupplier nanos;
  private final LoadBalancingPlan loans;
  private final int inputWidth;
  private final int outputWidth;
  private final PackedMessages outgoing;
  private final PackedMessages incoming;

  /** The costly tasks from the front, of which the first are lent; and the others from the back. */
  private final int[] order;

  public BalancedTasks(Communicator comm, Work work) {
    this(comm, work, System::nanoTime);
  }

  BalancedTasks(Communicator comm, Work work, LongSupplier nanos) {
    this.comm = comm;
    this.work = work;
    this.nanos = nanos;
    loans = new LoadBalancingPlan(comm);
    inputWidth = work.inputs().stream().mapToInt(Rows::width).sum();
    outputWidth = work.outputs().stream().mapToInt(Rows::width).sum();
    outgoing = new PackedMessages(comm.size());
    incoming = new PackedMessages(comm.size());
    order = new int[work.count()];
  }

  /** Runs every task once. Collective. */
  public void run() {
    int costly = sort();
    boolean isShared = loans.plan(costly);
    int lent = lend(isShared);
    int borrowed = incoming.length() / inputWidth;
    outgoing.fit(loans.borrowed, outputWidth);
    long start = nanos.getAsLong();
    for (int k = 0; k < borrowed; k++) {
      unpack(incoming.values, k * inputWidth, work.inputs(), work.count());
      work.task().accept(work.count());
      pack(work.outputs(), work.count(), outgoing.values, k * outputWidth);
    }
    runOwn(lent, costly);
    long between = nanos.getAsLong();
    runOwn(costly, order.length);
    loans.note(
        costly - lent + borrowed, 1e-9 * (between - start), 1e-9 * (nanos.getAsLong() - start));
    if (isShared) {
      collect(lent);
    }
  }

  /** Returns the count of costly tasks. */
  private int sort() {
    int costly = 0;
    for (int task = 0, cheap = order.length; task < order.length; task++) {
      order[work.isCostly().test(task) ? costly++ : --cheap] = task;
    }
    return costly;
  }

  private void runOwn(int from, int to) {
    for (int k = from; k < to; k++) {
      work.task().accept(order[k]);
    }
  }

  /** Trades the inputs, and returns how many tasks have left. */
  private int lend(boolean isShared) {
    outgoing.fit(loans.lent, inputWidth);
    incoming.fit(loans.borrowed, inputWidth);
    int lent = outgoing.length() / inputWidth;
    for (int k = 0; k < lent; k++) {
      pack(work.inputs(), order[k], outgoing.values, k * inputWidth);
    }
    if (isShared) {
      comm.exchangePacked(outgoing, incoming);
    }
    return lent;
  }

  private void collect(int lent) {
    incoming.fit(loans.lent, outputWidth);
    comm.exchangePacked(outgoing, incoming);
    for (int k = 0; k < lent; k++) {
      unpack(incoming.values, k * outputWidth, work.outputs(), order[k]);
    }
  }

  private static void pack(List<Rows> arrays, int task, double[] packed, int from) {
    for (int k = 0, at = from; k < arrays.size(); at += arrays.get(k++).width()) {
      Rows rows = arrays.get(k);
      int row = rows.rowOfTask().applyAsInt(task);
      System.arraycopy(rows.values(), row * rows.width(), packed, at, rows.width());
    }
  }

  private static void unpack(double[] packed, int from, List<Rows> arrays, int task) {
    for (int k = 0, at = from; k < arrays.size(); at += arrays.get(k++).width()) {
      Rows rows = arrays.get(k);
      int row = rows.rowOfTask().applyAsInt(task);
      System.arraycopy(packed, at, rows.values(), row * rows.width(), rows.width());
    }
  }
}
