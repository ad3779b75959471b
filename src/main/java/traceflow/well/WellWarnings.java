package traceflow.well;

import traceflow.model.Well;

/** Finds wells that, after an accepted step, are probably not doing what their case intends. */
public final class WellWarnings {
  /** A total rate gets a warning if gas makes up more than this fraction of it. */
  private static final double MOSTLY_GAS = 0.9;

  private final Well[] wells;
  private final PerforatedCells cells;
  private final WellControls controls;
  private final Inflow inflow;
  private final LiquidLevel level;
  private final double[] acceptedBhp;

  WellWarnings(
      Well[] wells,
      PerforatedCells cells,
      WellControls controls,
      Inflow inflow,
      LiquidLevel level,
      double[] acceptedBhp) {
    this.wells = wells;
    this.cells = cells;
    this.controls = controls;
    this.inflow = inflow;
    this.level = level;
    this.acceptedBhp = acceptedBhp;
  }

  /** Names a producer whose BHP has fallen below zero, or is empty. */
  public String ofPressure() {
    for (int well = 0; well < wells.length; well++) {
      if (acceptedBhp[well] < 0
          && controls.targetOutflow(well) > 0
          && !controls.hasBhpLimit(well)) {
        return wells[well].origin()
            + " needs a pressure below 0 to deliver its rate; give it a pressure as a limit";
      }
    }
    return "";
  }

  /** Names a producer that stands in a liquid, but whose total rate is mostly gas; or is empty. */
  public String ofGas() {
    for (int well = 0; well < wells.length; well++) {
      int gas = level.gasPhase(cells.first(well));
      if (gas < 0 || !controls.isOnTotalRate(well) || !level.reachesLiquid(well)) {
        continue;
      }
      double gasRate = 0;
      for (int k = cells.first(well); k < cells.end(well); k++) {
        gasRate += inflow.rates.accepted[cells.phases * k + gas];
      }
      double target = controls.targetOutflow(well);
      if (target > 0 && gasRate > MOSTLY_GAS * target) {
        return ("%s delivers %.0f%% gas, since its rate counts both phases; for a rate of the liquid give %s,"
                + " and a datum at the pump's intake")
            .formatted(
                wells[well].origin(),
                100 * gasRate / target,
                Well.RATE_KEYS.get(cells.phases - gas));
      }
    }
    return "";
  }
}
