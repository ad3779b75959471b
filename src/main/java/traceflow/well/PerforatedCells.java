package traceflow.well;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.StateArray;
import traceflow.model.Well;

/** Every perforation's place and fluid properties, gathered so that all ranks have them. */
final class PerforatedCells {
  final StateArray entries;
  final int phases;

  /** By perforation: its well, and the entries of its {@link Completions}. */
  final int[] wellOf;

  final double[] wellIndices;
  final double[] gravityHeads;

  /** By well, with one more entry for the end. */
  private final int[] firstPerforations;

  private final LocalDofs dofs;
  private final Well[] wells;
  private final WellCells fluid;
  private final int width;

  /** Collective. */
  PerforatedCells(LocalDofs dofs, Well[] wells, Completions completions, WellCells fluid) {
    this.dofs = dofs;
    this.wells = wells;
    this.fluid = fluid;
    phases = fluid.phaseCount();
    wellOf = completions.perforations().wells();
    wellIndices = completions.wellIndices();
    gravityHeads = completions.gravityHeads();
    firstPerforations =
        IntStream.rangeClosed(0, wells.length)
            .map(well -> (int) Arrays.stream(wellOf).filter(other -> other < well).count())
            .toArray();
    width = WellCells.CAPILLARY_PRESSURE + WellCells.PER_PHASE * phases;
    entries = StateArray.replicated("cells", new double[width * wellOf.length]);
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
    dofs.sumOverRanks(entries.trial);
  }

  /** A well's highest perforation. */
  int first(int well) {
    return firstPerforations[well];
  }

  /** One past a well's lowest perforation. */
  int end(int well) {
    return firstPerforations[well + 1];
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
