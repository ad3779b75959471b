package traceflow.well;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import traceflow.comm.Communicator;
import traceflow.model.Well;

/**
 * What the output says of all the case's wells after an accepted step: their BHPs and controls, and
 * warnings of those that are probably not doing what the case intends. Every method is collective.
 */
public final class WellReport {
  /** A total rate gets a warning if gas makes up more than this fraction of it. */
  private static final double MOSTLY_GAS = 0.9;

  private final Well[] wells;
  private final PerforatedCells cells;
  private final WellControls controls;
  private final Inflow inflow;
  private final LiquidLevel level;
  private final double[] acceptedBhp;
  private final double[] allBhps;
  private final double[] isOpen;
  private final double[] allOpen;
  private final IntFunction<String> ofPressure = this::ofPressure;
  private final IntFunction<String> ofGas = this::ofGas;

  WellReport(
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
    allBhps = new double[cells.perforations.globalWellCount()];
    isOpen = new double[wells.length];
    allOpen = new double[allBhps.length];
  }

  /** By global well, in Pa, in an array that the next call overwrites. */
  public double[] bhps() {
    cells.perforations.gatherWells(acceptedBhp, allBhps);
    return allBhps;
  }

  /**
   * By global well: 1 if it was open in the last step, and otherwise 0. The next call overwrites
   * it.
   */
  public double[] open() {
    for (int well = 0; well < wells.length; well++) {
      isOpen[well] = controls.isShut(well) ? 0 : 1;
    }
    cells.perforations.gatherWells(isOpen, allOpen);
    return allOpen;
  }

  /** By global well: the key that controlled it. */
  public List<String> controls() {
    double[] modes = new double[allBhps.length];
    cells.perforations.gatherWells(controls.modes.accepted, modes);
    return Arrays.stream(modes).mapToObj(WellControls::key).toList();
  }

  /** Names a producer whose BHP has fallen below zero, or is empty. */
  public String pressureWarning() {
    return first(ofPressure);
  }

  /** Names a producer that stands in a liquid, but whose total rate is mostly gas; or is empty. */
  public String gasWarning() {
    return first(ofGas);
  }

  /** The text of the case's first well that has one. */
  private String first(IntFunction<String> warning) {
    if (allBhps.length == 0) {
      return "";
    }
    String text = "";
    int own = allBhps.length;
    for (int well = 0; well < wells.length && text.isEmpty(); well++) {
      text = warning.apply(well);
      own = text.isEmpty() ? own : cells.perforations.globalWell(well);
    }
    Communicator comm = cells.perforations.comm();
    int first = (int) comm.min(own);
    return first == allBhps.length ? "" : comm.firstNonEmpty(own == first ? text : "");
  }

  private String ofPressure(int well) {
    return acceptedBhp[well] < 0 && controls.targetOutflow(well) > 0 && !controls.hasBhpLimit(well)
        ? wells[well].origin()
            + " needs a pressure below 0 to deliver its rate; give it a pressure as a limit"
        : "";
  }

  private String ofGas(int well) {
    int gas = level.gasPhase(cells.first(well));
    if (gas < 0 || !controls.isOnTotalRate(well) || !level.reachesLiquid(well)) {
      return "";
    }
    double gasRate = 0;
    for (int k = cells.first(well); k < cells.end(well); k++) {
      gasRate += inflow.rates.accepted[cells.phases * k + gas];
    }
    double target = controls.targetOutflow(well);
    return target > 0 && gasRate > MOSTLY_GAS * target
        ? ("%s delivers %.0f%% gas, since its rate counts both phases; for a rate of the liquid give %s,"
                + " and a datum at the pump's intake")
            .formatted(
                wells[well].origin(),
                100 * gasRate / target,
                Well.RATE_KEYS.get(cells.phases - gas))
        : "";
  }
}
