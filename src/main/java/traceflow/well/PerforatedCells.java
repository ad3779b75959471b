package traceflow.well;

import java.util.Arrays;
import java.util.List;
import traceflow.comm.halo.Scatter;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.Perforations;
import traceflow.discretization.StateArray;
import traceflow.model.Field;
import traceflow.model.Well;

/** The places and fluid properties of a rank's perforations, from the owners of their cells. */
final class PerforatedCells {
  final Perforations perforations;
  final StateArray entries;
  final int phases;

  /** By perforation: its well, and the entries of its {@link Completions}. */
  final int[] wellOf;

  final double[] wellIndices;
  final double[] gravityHeads;

  /** By perforation: the factor on its well index in the present step. */
  final double[] multipliers;

  private final List<Field> schedules;
  private final LocalDofs dofs;
  private final Well[] wells;
  private final WellCells fluid;
  private final int width;
  private final Scatter scatter;

  /** Collective. */
  PerforatedCells(LocalDofs dofs, Well[] wells, Completions completions, WellCells fluid) {
    this.dofs = dofs;
    this.wells = wells;
    this.fluid = fluid;
    phases = fluid.phaseCount();
    perforations = completions.perforations();
    wellOf = perforations.wells();
    wellIndices = completions.wellIndices();
    gravityHeads = completions.gravityHeads();
    schedules = completions.multipliers();
    multipliers = new double[wellOf.length];
    width = WellCells.CAPILLARY_PRESSURE + WellCells.PER_PHASE * phases;
    entries = StateArray.onPerforations("cells", perforations, width);
    scatter = perforations.cellsToHolders(width);
    update(new double[wells.length]);
    entries.accept();
  }

  /** Takes the fluid model's present properties. Collective. */
  void update(double[] bhp) {
    Arrays.fill(entries.trial, 0);
    for (int perforation = 0; perforation < wellOf.length; perforation++) {
      int cell = dofs.ownedCellOf(perforation);
      int well = wellOf[perforation];
      if (cell >= 0) {
        fluid.describe(wells[well], bhp[well], cell, entries.trial, width * perforation);
      }
    }
    scatter.copy(entries.trial);
  }

  /** Sets a well's multipliers for a time in s, and returns whether any is above 0. */
  boolean updateMultipliers(int well, double time) {
    boolean isOpen = false;
    for (int k = first(well); k < end(well); k++) {
      multipliers[k] = schedules.get(k).at(WellControls.ANYWHERE, time);
      isOpen |= multipliers[k] > 0;
    }
    return isOpen;
  }

  /** A well's highest perforation. */
  int first(int well) {
    return perforations.first(well);
  }

  /** One past a well's lowest perforation. */
  int end(int well) {
    return perforations.first(well + 1);
  }

  /**
   * The height times g, in m2/s2, of the section of wellbore above a perforation. The first reaches
   * up to the datum, if that is higher.
   */
  double height(int perforation) {
    return perforation == first(wellOf[perforation])
        ? Math.max(0, gravityHeads[perforation])
        : gravityHeads[perforation] - gravityHeads[perforation - 1];
  }

  /** One of the entries that {@link WellCells} names for the whole cell. */
  double get(int perforation, int entry) {
    return entries.trial[width * perforation + entry];
  }

  /** One of the entries that {@link WellCells} names for each phase. */
  double get(int perforation, int entry, int phase) {
    return get(perforation, entry + WellCells.PER_PHASE * phase);
  }

  double fractionalFlow(int perforation, int phase) {
    return get(perforation, WellCells.FRACTIONAL_FLOW, phase);
  }

  /** That at the step's start. */
  double acceptedFractionalFlow(int perforation, int phase) {
    return entries
        .accepted[width * perforation + WellCells.FRACTIONAL_FLOW + WellCells.PER_PHASE * phase];
  }

  double inverseFvf(int perforation, int phase) {
    return get(perforation, WellCells.INVERSE_FVF, phase);
  }

  /** WI lambda_t: the volume that flows for each Pa of drawdown, in m3/s. */
  double conductance(int perforation) {
    return wellIndices[perforation] * get(perforation, WellCells.TOTAL_MOBILITY);
  }

  /** A phase's pressure in the cell, in Pa. */
  double pressure(int perforation, int phase) {
    return get(perforation, WellCells.PRESSURE)
        - get(perforation, WellCells.CAPILLARY_PRESSURE, phases - 1)
        + get(perforation, WellCells.CAPILLARY_PRESSURE, phase);
  }

  /** A phase's density in the cell, in kg/m3. */
  double density(int perforation, int phase) {
    return get(perforation, WellCells.REFERENCE_DENSITY, phase) * inverseFvf(perforation, phase);
  }

  /** A phase's 1 / B at a wellbore pressure, or in the cell if that pressure is not positive. */
  double inverseFvfAt(double pressure, int perforation, int phase) {
    double inCell = inverseFvf(perforation, phase);
    return pressure > 0 ? fluid.inverseFvfAt(pressure, phase, inCell) : inCell;
  }
}
