package traceflow.well;

/**
 * The hydrostatic pressure difference between each perforation and its well's datum. It is explicit
 * in time: above a perforation the wellbore holds the mixture of all that flowed through this
 * perforation and the lower ones in the last step.
 */
final class WellboreHeads {
  /** By perforation, in Pa: the wellbore pressure there, less the BHP. */
  final double[] heads;

  private final Completions completions;
  private final int[] wellOf;
  private final PerforatedCells cells;
  private final int phases;

  WellboreHeads(Completions completions, PerforatedCells cells, int phases) {
    this.completions = completions;
    this.cells = cells;
    this.phases = phases;
    wellOf = completions.perforations().wells();
    heads = new double[wellOf.length];
  }

  /** Takes the BHP by well, and the last step's rates by perforation and phase. */
  void update(double[] bhp, double[] rates) {
    double mass = 0;
    double volume = 0;
    for (int perforation = wellOf.length - 1; perforation >= 0; perforation--) {
      int well = wellOf[perforation];
      if (perforation == wellOf.length - 1 || wellOf[perforation + 1] != well) {
        mass = 0;
        volume = 0;
      }
      // The rate of a tiny drawdown is added, so that a well without flow has a mixture too.
      double tinyRate =
          Wells.LEAST_DRAWDOWN
              * completions.wellIndices()[perforation]
              * cells.get(perforation, WellCells.TOTAL_MOBILITY);
      for (int phase = 0; phase < phases; phase++) {
        double rate =
            Math.abs(rates[phases * perforation + phase])
                + tinyRate * cells.get(perforation, WellCells.FRACTIONAL_FLOW, phase);
        mass += cells.get(perforation, WellCells.REFERENCE_DENSITY, phase) * rate;
        volume += rate / cells.inverseFvfAt(bhp[well], perforation, phase);
      }
      // The array holds the mixture's density until the loop below integrates it.
      heads[perforation] = mass / volume;
    }
    double[] gravityHeads = completions.gravityHeads();
    for (int perforation = 0; perforation < wellOf.length; perforation++) {
      boolean isTop = perforation == 0 || wellOf[perforation - 1] != wellOf[perforation];
      heads[perforation] =
          isTop
              ? heads[perforation] * gravityHeads[perforation]
              : heads[perforation - 1]
                  + heads[perforation]
                      * (gravityHeads[perforation] - gravityHeads[perforation - 1]);
    }
  }
}
