package traceflow.scheme.porous;

import traceflow.hybrid.HubValues;
import traceflow.partition.StateVisitor;

/**
 * The weight of the fluid in the wells' bores. Between two links a bore holds the mixture of all
 * that came in below, in the last step.
 */
final class Bores {
  private final Completions completions;
  private final int[] wellOf;
  private final LinkCells cells;

  /** By link and phase: the last step's flux out of the cell. */
  private final double[] lastFlux;

  /** By link: the pressure in the bore, less that at the datum. */
  private final double[] heads;

  Bores(Completions completions, LinkCells cells) {
    this.completions = completions;
    this.cells = cells;
    wellOf = completions.links().hubs();
    lastFlux = new double[2 * wellOf.length];
    heads = new double[wellOf.length];
  }

  /** Takes the fluxes of an accepted step, by link and phase from {@code offset} on. */
  void fill(double[] flux, int offset) {
    System.arraycopy(flux, offset, lastFlux, 0, lastFlux.length);
  }

  /** Finds the heads, given each well's pressure at its datum. */
  void weigh(double[] pressures) {
    double mass = 0;
    double volume = 0;
    for (int link = wellOf.length - 1; link >= 0; link--) {
      int well = wellOf[link];
      if (link == wellOf.length - 1 || wellOf[link + 1] != well) {
        mass = 0;
        volume = 0;
      }
      // Where nothing has flowed, the bore holds what would come first.
      double trickle = Wells.LEAST_DRIVE * completions.indices()[link] * cells.totalMobility(link);
      for (int phase = 0; phase < 2; phase++) {
        double flow = Math.abs(lastFlux[2 * link + phase]) + trickle * cells.share(link, phase);
        mass += cells.density(link, phase) * flow;
        volume += flow / cells.compressionAt(pressures[well], link, phase);
      }
      heads[link] = mass / volume;
    }
    double[] falls = completions.falls();
    for (int link = 0; link < wellOf.length; link++) {
      boolean isTop = link == 0 || wellOf[link - 1] != wellOf[link];
      heads[link] =
          isTop
              ? heads[link] * falls[link]
              : heads[link - 1] + heads[link] * (falls[link] - falls[link - 1]);
    }
  }

  void impose(HubValues hubs) {
    System.arraycopy(heads, 0, hubs.offsets, 0, heads.length);
  }

  void visit(StateVisitor state) {
    state.numbers("fluxes", lastFlux);
  }
}
