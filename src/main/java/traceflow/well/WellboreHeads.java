package traceflow.well;

import traceflow.discretization.hybrid.WellUnknowns;
import traceflow.partition.StateVisitor;

/**
 * The weight of the fluid in the wells' bores. Between two links a bore holds the mixture of all
 * that came in below, in the last step.
 */
final class WellboreHeads {
  private final Completions completions;
  private final int[] wellOf;
  private final PerforatedCells cells;

  /** By link and phase: the last step's flux out of the cell. */
  private final double[] lastFlux;

  /** By link: the pressure in the bore, less that at the datum. */
  private final double[] heads;

  WellboreHeads(Completions completions, PerforatedCells cells) {
    this.completions = completions;
    this.cells = cells;
    wellOf = completions.perforations().wells();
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
    for (int perforation = wellOf.length - 1; perforation >= 0; perforation--) {
      int well = wellOf[perforation];
      if (perforation == wellOf.length - 1 || wellOf[perforation + 1] != well) {
        mass = 0;
        volume = 0;
      }
      // Where nothing has flowed, the bore holds what would come first.
      double trickle =
          Wells.LEAST_DRIVE
              * completions.wellIndices()[perforation]
              * cells.totalMobility(perforation);
      for (int phase = 0; phase < 2; phase++) {
        double flow =
            Math.abs(lastFlux[2 * perforation + phase]) + trickle * cells.share(perforation, phase);
        mass += cells.density(perforation, phase) * flow;
        volume += flow / cells.compressionAt(pressures[well], perforation, phase);
      }
      heads[perforation] = mass / volume;
    }
    double[] falls = completions.gravityHeads();
    for (int perforation = 0; perforation < wellOf.length; perforation++) {
      boolean isTop = perforation == 0 || wellOf[perforation - 1] != wellOf[perforation];
      heads[perforation] =
          isTop
              ? heads[perforation] * falls[perforation]
              : heads[perforation - 1]
                  + heads[perforation] * (falls[perforation] - falls[perforation - 1]);
    }
  }

  void impose(WellUnknowns hubs) {
    System.arraycopy(heads, 0, hubs.heads, 0, heads.length);
  }

  void visit(StateVisitor state) {
    state.numbers("fluxes", lastFlux);
  }
}
