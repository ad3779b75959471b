package traceflow.well;

import java.util.Arrays;
import traceflow.comm.Reduction;
import traceflow.model.Well;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/** What the cell of each link of a well holds, gathered so that it is alike on all ranks. */
final class PerforatedCells {
  private final Subdomain domain;
  private final Well[] wells;
  private final int[] wellOf;
  private final int[] cellOf;
  private final WellCells contents;

  /** By link: what {@link #look} found in its cell. */
  private final double[] entries;

  PerforatedCells(Subdomain domain, Well[] wells, Completions completions, WellCells contents) {
    this.domain = domain;
    this.wells = wells;
    this.contents = contents;
    wellOf = completions.perforations().wells();
    cellOf = completions.perforations().cells();
    entries = new double[WellCells.WIDTH * wellOf.length];
  }

  /** Takes the cells as they are now. Collective. */
  void look() {
    Arrays.fill(entries, 0);
    for (int perforation = 0; perforation < wellOf.length; perforation++) {
      int cell = cellOf[perforation];
      if (cell >= 0 && domain.owns(cell)) {
        contents.describe(wellOf[perforation], cell, entries, WellCells.WIDTH * perforation);
      }
    }
    if (entries.length > 0) {
      domain.comm().allReduce(entries, entries.length, Reduction.SUM);
    }
  }

  private double entry(int perforation, int k) {
    return entries[WellCells.WIDTH * perforation + k];
  }

  double pressure(int perforation) {
    return entry(perforation, WellCells.PRESSURE);
  }

  double capillaryPressure(int perforation) {
    return entry(perforation, WellCells.CAPILLARY_PRESSURE);
  }

  double totalMobility(int perforation) {
    return entry(perforation, WellCells.TOTAL_MOBILITY);
  }

  double density(int perforation, int phase) {
    return entry(perforation, WellCells.DENSITY + phase);
  }

  double compression(int perforation, int phase) {
    return entry(perforation, WellCells.COMPRESSION + phase);
  }

  /** A phase's compression at the pressure of a bore; that in the cell if there is a vacuum. */
  double compressionAt(double pressure, int perforation, int phase) {
    double inCell = compression(perforation, phase);
    return pressure > 0 ? contents.compressionAt(pressure, phase, inCell) : inCell;
  }

  /** A phase's share of the total mobility in an open link. An injected one has it all. */
  double share(int perforation, int phase) {
    int injected = wells[wellOf[perforation]].injected().orElse(-1);
    if (injected >= 0) {
      return injected == phase ? 1 : 0;
    }
    double wetting = entry(perforation, WellCells.WETTING_FRACTION);
    return phase == 0 ? wetting : 1 - wetting;
  }

  void visit(StateVisitor state) {
    state.numbers("cells", entries);
  }
}
