package traceflow.comm.balancing;

import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.function.LongSupplier;
import traceflow.comm.Communicator;
import traceflow.comm.PackedMessages;

/**
 * Runs a set of independent tasks repeatedly, and offloads some of the costly ones from busy ranks
 * to idle ones. A task reads only its inputs and writes only its outputs, so its result does not
 * depend on the rank that runs it.
 */
public final class BalancedTasks {
  /** A flat array in which each task has a row of {@code width} numbers. */
  public record Rows(double[] values, int width, IntUnaryOperator rowOfTask) {
    public Rows(double[] values, int width) {
      this(values, width, IntUnaryOperator.identity());
    }
  }

  /**
   * The tasks 0 to count - 1. Every array must have a spare row for the task number {@code count},
   * in which the tasks received from other ranks are run.
   *
   * @param isCostly whether a task is likely to take much longer to run than to send
   */
  public record Work(
      int count, IntConsumer task, IntPredicate isCostly, List<Rows> inputs, List<Rows> outputs) {}

  private final Communicator comm;
  private final Work work;
  private final LongSupplier nanos;
  private final LoadBalancingPlan plan;
  private final int inputWidth;
  private final int outputWidth;
  private final PackedMessages outgoing;
  private final PackedMessages incoming;

  /**
   * The task numbers, with the costly tasks before the cheap ones. Tasks are offloaded from the
   * front.
   */
  private final int[] order;

  public BalancedTasks(Communicator comm, Work work) {
    this(comm, work, System::nanoTime);
  }

  BalancedTasks(Communicator comm, Work work, LongSupplier nanos) {
    this.comm = comm;
    this.work = work;
    this.nanos = nanos;
    plan = new LoadBalancingPlan(comm);
    inputWidth = work.inputs().stream().mapToInt(Rows::width).sum();
    outputWidth = work.outputs().stream().mapToInt(Rows::width).sum();
    outgoing = new PackedMessages(comm.size());
    incoming = new PackedMessages(comm.size());
    order = new int[work.count()];
  }

  /** Runs every task once. Collective. */
  public void run() {
    int costly = orderByCost();
    boolean anyOffloaded = plan.update(costly);
    int sent = exchangeInputs(anyOffloaded);
    int received = incoming.length() / inputWidth;
    outgoing.resize(plan.receiveCounts, outputWidth);
    long start = nanos.getAsLong();
    for (int k = 0; k < received; k++) {
      unpack(incoming.values(), k * inputWidth, work.inputs(), work.count());
      work.task().accept(work.count());
      pack(work.outputs(), work.count(), outgoing.values(), k * outputWidth);
    }
    runOwn(sent, costly);
    long costlyEnd = nanos.getAsLong();
    runOwn(costly, order.length);
    plan.recordTimes(
        costly - sent + received, 1e-9 * (costlyEnd - start), 1e-9 * (nanos.getAsLong() - start));
    if (anyOffloaded) {
      exchangeOutputs(sent);
    }
  }

  /** Fills {@link #order}, and returns the number of costly tasks. */
  private int orderByCost() {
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

  /** Exchanges the inputs of the offloaded tasks, and returns the number of tasks sent. */
  private int exchangeInputs(boolean anyOffloaded) {
    outgoing.resize(plan.sendCounts, inputWidth);
    incoming.resize(plan.receiveCounts, inputWidth);
    int sent = outgoing.length() / inputWidth;
    for (int k = 0; k < sent; k++) {
      pack(work.inputs(), order[k], outgoing.values(), k * inputWidth);
    }
    if (anyOffloaded) {
      comm.exchangePacked(outgoing, incoming);
    }
    return sent;
  }

  /** Returns the outputs of the received tasks, and stores those of the tasks sent. */
  private void exchangeOutputs(int sent) {
    incoming.resize(plan.sendCounts, outputWidth);
    comm.exchangePacked(outgoing, incoming);
    for (int k = 0; k < sent; k++) {
      unpack(incoming.values(), k * outputWidth, work.outputs(), order[k]);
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
