package traceflow.well;

/**
 * The liquid level in a producer whose perforations reach from a liquid up into a gas of far lower
 * density, as a screen across a water table does. The datum is then the pump's intake. Above the
 * level the wellbore holds gas at the pressure of the gas in the rock, and liquid seeps in against
 * that pressure. The perforations there whose cells pass mostly gas are <em>vents</em>, and have no
 * rate. The level cannot fall below the datum: from then on the well draws gas too.
 */
final class LiquidLevel {
  private final WellSettings settings = WellSettings.DEFAULT;
  private final PerforatedCells cells;
  private final WellControls controls;

  LiquidLevel(PerforatedCells cells, WellControls controls) {
    this.cells = cells;
    this.controls = controls;
  }

  /** Raises the heads above a well's level to those of the gas, and marks its vents. */
  void apply(int well, double bhp, double[] heads, boolean[] vents) {
    // The gas's pressure less the BHP, continued hydrostatically to the datum. It is the highest
    // among the vents, so that none of them would pass gas into the wellbore.
    double gasHead = Double.NEGATIVE_INFINITY;
    double gasDensity = 0;
    boolean hasLevel = controls.direction(well) > 0 && reachesLiquid(well);
    for (int k = cells.first(well); k < cells.end(well); k++) {
      int gas = hasLevel && cells.gravityHeads[k] < 0 ? gasPhase(k) : -1;
      vents[k] = gas >= 0 && !controls.hasPhaseRate(well, gas);
      if (vents[k]) {
        gasDensity = cells.density(k, gas);
        gasHead =
            Math.max(gasHead, cells.pressure(k, gas) - gasDensity * cells.gravityHeads[k] - bhp);
      }
    }
    for (int k = cells.first(well); k < cells.end(well); k++) {
      double inGas = Math.min(0, gasHead) + gasDensity * cells.gravityHeads[k];
      boolean isAboveLevel = cells.gravityHeads[k] < 0 && inGas > heads[k];
      heads[k] = isAboveLevel ? inGas : heads[k];
      vents[k] &= isAboveLevel && gasHead < 0;
    }
  }

  /** Whether a well's lowest cell passes mostly liquid. */
  boolean reachesLiquid(int well) {
    return gasPhase(cells.end(well) - 1) < 0;
  }

  /** The gas that makes up most of what a perforation's cell passes, or -1. */
  int gasPhase(int perforation) {
    int lowest = cells.end(cells.wellOf[perforation]) - 1;
    int flowing = 0;
    double heaviest = 0;
    for (int phase = 0; phase < cells.phases; phase++) {
      heaviest = Math.max(heaviest, cells.density(lowest, phase));
      if (cells.fractionalFlow(perforation, phase) > cells.fractionalFlow(perforation, flowing)) {
        flowing = phase;
      }
    }
    return cells.density(perforation, flowing) < settings.gasDensityRatio() * heaviest
        ? flowing
        : -1;
  }
}
