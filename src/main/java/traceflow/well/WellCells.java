package traceflow.well;

import traceflow.model.Well;

/**
 * What a fluid model tells the wells about the fluid at a perforation. A description has two
 * entries for the whole cell, and then four for each phase.
 */
public interface WellCells {
  /** That of the last phase, in Pa. */
  int PRESSURE = 0;

  /** The sum of the phases' mobilities in the cell, in 1 / (Pa s). */
  int TOTAL_MOBILITY = 1;

  /** The phase's pressure less that of phase 0, in Pa. */
  int CAPILLARY_PRESSURE = 2;

  /**
   * The phase's fraction of the flowing volume: that of the injected fluid for an injector without
   * crossflow, and otherwise that of the cell.
   */
  int FRACTIONAL_FLOW = 3;

  /** 1 / B, the inverse formation volume factor: the volume at reference conditions of a m3. */
  int INVERSE_FVF = 4;

  /** The density at reference conditions, in kg/m3. */
  int REFERENCE_DENSITY = 5;

  /** The distance between the entries of two phases. */
  int PER_PHASE = 4;

  int phaseCount();

  /**
   * Writes the description of a perforated cell, from {@code entries[at]} on.
   *
   * @param bhp the well's bottom-hole pressure after the last step, or 0 before there is one
   */
  void describe(Well well, double bhp, int cell, double[] entries, int at);

  /** A phase's 1 / B at a wellbore pressure. By default it is the same as in the cell. */
  default double inverseFvfAt(double pressure, int phase, double inCell) {
    return inCell;
  }
}
