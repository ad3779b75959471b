package traceflow.well;

import java.util.Arrays;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.StateArray;
import traceflow.model.Well;

/** The fluid properties at every perforation, gathered so that all ranks have them. */
final class PerforatedCells {
  final StateArray entries;
  private final LocalDofs dofs;
  private final Well[] wells;
  private final WellCells fluid;
  private final int width;

  /** Collective. */
  PerforatedCells(LocalDofs dofs, Well[] wells, WellCells fluid) {
    this.dofs = dofs;
    this.wells = wells;
    this.fluid = fluid;
    width = WellCells.CAPILLARY_PRESSURE + WellCells.PER_PHASE * fluid.phaseCount();
    entries = StateArray.replicated("cells", new double[width * dofs.perforations().count()]);
    update(new double[wells.length]);
    entries.accept();
  }

  /** Takes the fluid model's present properties. Collective. */
  void update(double[] bhp) {
    Arrays.fill(entries.trial, 0);
    for (int perforation = 0; perforation < dofs.perforations().count(); perforation++) {
      int cell = dofs.ownedCellOf(perforation);
      int well = dofs.perforations().wells()[perforation];
      if (cell >= 0) {
        fluid.describe(wells[well], bhp[well], cell, entries.trial, width * perforation);
      }
    }
    dofs.sumOverRanks(entries.trial);
  }

  /** One of the entries that {@link WellCells} names for the whole cell. */
  double get(int perforation, int entry) {
    return entries.trial[width * perforation + entry];
  }

  /** One of the entries that {@link WellCells} names for each phase. */
  double get(int perforation, int entry, int phase) {
    return get(perforation, entry + WellCells.PER_PHASE * phase);
  }

  /** A phase's 1 / B at a wellbore pressure, or in the cell if that pressure is not positive. */
  double inverseFvfAt(double pressure, int perforation, int phase) {
    double inCell = get(perforation, WellCells.INVERSE_FVF, phase);
    return pressure > 0 ? fluid.inverseFvfAt(pressure, phase, inCell) : inCell;
  }
}
