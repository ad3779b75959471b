package traceflow.scheme.porous;

import java.util.Arrays;
import traceflow.comm.Reduction;
import traceflow.model.Well;
import traceflow.partition.StateVisitor;
import traceflow.partition.Subdomain;

/** What the cell of each link of a well holds, gathered so that it is alike on all ranks. */
final class LinkCells {
  private final Subdomain domain;
  private final Well[] wells;
  private final int[] wellOf;
  private final int[] cellOf;
  private final WellCells contents;

  /** By link: what {@link #look} found in its cell. */
  private final double[] entries;

  LinkCells(Subdomain domain, Well[] wells, Completions completions, WellCells contents) {
    this.domain = domain;
    this.wells = wells;
    this.contents = contents;
    wellOf = completions.links().hubs();
    cellOf = completions.links().cells();
    entries = new double[WellCells.WIDTH * wellOf.length];
  }

  /** Takes the cells as they are now. Collective. */
  void look() {
    Arrays.fill(entries, 0);
    for (int link = 0; link < wellOf.length; link++) {
      int cell = cellOf[link];
      if (cell >= 0 && domain.owns(cell)) {
        contents.describe(wellOf[link], cell, entries, WellCells.WIDTH * link);
      }
    }
    if (entries.length > 0) {
      domain.comm().allReduce(entries, entries.length, Reduction.SUM);
    }
  }

  private double entry(int link, int k) {
    return entries[WellCells.WIDTH * link + k];
  }

  double pressure(int link) {
    return entry(link, WellCells.PRESSURE);
  }

  double capillaryPressure(int link) {
    return entry(link, WellCells.CAPILLARY_PRESSURE);
  }

  double totalMobility(int link) {
    return entry(link, WellCells.TOTAL_MOBILITY);
  }

  double density(int link, int phase) {
    return entry(link, WellCells.DENSITY + phase);
  }

  double compression(int link, int phase) {
    return entry(link, WellCells.COMPRESSION + phase);
  }

  /** A phase's compression at the pressure of a bore; that in the cell if there is a vacuum. */
  double compressionAt(double pressure, int link, int phase) {
    double inCell = compression(link, phase);
    return pressure > 0 ? contents.compressionAt(pressure, phase, inCell) : inCell;
  }

  /** A phase's share of the total mobility in an open link. An injected one has it all. */
  double share(int link, int phase) {
    int injected = wells[wellOf[link]].injected().orElse(-1);
    if (injected >= 0) {
      return injected == phase ? 1 : 0;
    }
    double wetting = entry(link, WellCells.WETTING_FRACTION);
    return phase == 0 ? wetting : 1 - wetting;
  }

  void visit(StateVisitor state) {
    state.numbers("cells", entries);
  }
}
