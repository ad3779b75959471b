package traceflow.comm.halo;

/**
 * Brings a rank's ghosts up to date, without allocating. Work may go on between start and finish.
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

  /** Stores the ghosts' values from {@code offset} on. */
  public abstract void finish(double[] target, int offset);

  /** Updates a vector that holds its ghosts after its owned entries. */
  public final void update(double[] values) {
    start(values);
    finish(values, ghosts.ownedCount() * width);
  }
}
