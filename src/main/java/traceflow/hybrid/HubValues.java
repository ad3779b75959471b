package traceflow.hybrid;

/** What a system's hubs are held to, and their values after a solve. */
public class HubValues {
  /** By hub: the guess before a solve, and the result after it. */
  public final double[] values;

  /** By hub: the flux out of the cells, or NaN to keep the value. */
  public final double[] outflows;

  /** By link: its traces, less its hub's value. */
  public final double[] offsets;

  public HubValues(Ports.Links links) {
    values = new double[links.hubCount()];
    outflows = new double[values.length];
    offsets = new double[links.count()];
  }
}
