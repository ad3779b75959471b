package traceflow.comm.halo;

/**
 * A halo exchange, which copies the owners' values to the ghosts without allocating. Computation
 * may overlap it between {@link #start} and {@link #finish}. Collective.
 */
public abstract sealed class Halo permits NeighborHalo, RingHalo {
  final Ghosts ghosts;
  final int width;

  Halo(Ghosts ghosts, int width) {
    this.ghosts = ghosts;
    this.width = width;
  }

  /** Sends the owned entries that other ranks need. */
  public abstract void start(double[] owned);

  /** Waits for the ghosts' values, and stores them from {@code offset} on. */
  public abstract void finish(double[] target, int offset);

  /** Updates a vector that holds its ghosts after its owned entries. */
  public final void update(double[] values) {
    start(values);
    finish(values, ghosts.ownedCount() * width);
  }
}
