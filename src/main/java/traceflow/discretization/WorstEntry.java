package traceflow.discretization;

import java.util.function.IntFunction;
import traceflow.comm.Communicator;

/**
 * The largest of the values that a rank has seen, and where it saw it. The place is put into words
 * only when a message needs it, so tracking allocates nothing.
 */
public final class WorstEntry {
  private final Communicator comm;
  private final IntFunction<String> place;
  private double largest;
  private int index = -1;

  /** {@code place} describes an index, such as a cell or a row, on the rank that observed it. */
  public WorstEntry(Communicator comm, IntFunction<String> place) {
    this.comm = comm;
    this.place = place;
  }

  public void clear() {
    largest = 0;
    index = -1;
  }

  /** A value that is not a number counts as infinite. */
  public void observe(int at, double value) {
    if (!(value <= largest)) {
      largest = Double.isNaN(value) ? Double.POSITIVE_INFINITY : value;
      index = at;
    }
  }

  /** The largest value on any rank, or 0 if none was positive. Collective. */
  public double largest() {
    return comm.max(largest);
  }

  /** Where that value was seen, or an empty text. Collective. */
  public String describe() {
    double worst = largest();
    return worst > 0 ? comm.firstNonEmpty(largest == worst ? place.apply(index) : "") : "";
  }
}
