package traceflow.scheme.compositional;

import java.util.Arrays;
import traceflow.comm.Reduction;
import traceflow.hybrid.HubValues;
import traceflow.linalg.SmallMatrices;
import traceflow.model.CompositionalModel;
import traceflow.scheme.porous.Wells;

/**
 * The wells' part in the fully implicit equations. A well's row fixes its pressure, or the sum of
 * its links' molar fluxes.
 */
final class WellBalances {
  final HubValues hubs;

  private final Reservoir reservoir;
  private final Wells wells;
  private final Balances balances;
  private final int n;

  /**
   * By link: its cell's pressure less the bore's, the slope of its flux by that, and the flux's
   * slopes by the concentrations.
   */
  private final double[] entries;

  /** The mobility of a component through the link, and its slopes. */
  private final double[] mobility;

  /** By link and component: the flux. */
  private final double[] shared;

  WellBalances(Reservoir reservoir, Balances balances) {
    this.reservoir = reservoir;
    this.balances = balances;
    wells = reservoir.wells;
    n = reservoir.n;
    hubs = new HubValues(reservoir.ports.links());
    entries = new double[(n + 2) * wells.linkCount()];
    mobility = new double[n + 1];
    shared = new double[n * wells.linkCount()];
  }

  /**
   * Adds to the rows, and sets the links' fluxes: by component, and by phase with their drives.
   * Collective.
   */
  void assemble(double[] flux, double[] linkFlux, double[] drives) {
    Arrays.fill(entries, 0);
    Arrays.fill(flux, n * reservoir.ports.traceOf(0), flux.length, 0);
    for (int link = 0; link < wells.linkCount(); link++) {
      int cell = reservoir.ports.links().cells()[link];
      if (cell >= 0 && reservoir.domain.owns(cell)) {
        addLink(link, balances.unknowns.graph.node(cell), flux);
      }
    }
    if (entries.length > 0) {
      reservoir.domain.comm().allReduce(entries, entries.length, Reduction.SUM);
      System.arraycopy(flux, n * reservoir.ports.traceOf(0), shared, 0, shared.length);
      reservoir.domain.comm().allReduce(shared, shared.length, Reduction.SUM);
      System.arraycopy(shared, 0, flux, n * reservoir.ports.traceOf(0), shared.length);
    }
    for (int at = 0; at < drives.length; at++) {
      int link = at / 2;
      drives[at] = entries[(n + 2) * link];
      linkFlux[at] =
          wells.fraction(link, at % 2)
              * wells.totalMobility(link)
              * wells.compression(link, at % 2)
              * wells.index(link)
              * drives[at];
    }
    addRows();
  }

  private void addLink(int link, int node, double[] flux) {
    double[] y = balances.properties.values;
    double[] a = balances.matrix.values();
    int p = balances.properties.at(node, FlowProperties.PRESSURE);
    int row = balances.unknowns.ofNodes[node];
    int at = (n + 2) * link;
    double index = wells.index(link);
    double drive = y[p] - hubs.values[wells.wellOf(link)] - hubs.offsets[link];
    entries[at] = drive;
    for (int i = 0; i < n; i++) {
      findMobility(link, node, i);
      flux[reservoir.ports.traceOf(link) * n + i] = mobility[0] * index * drive;
      balances.residual[row + i] += mobility[0] * index * drive;
      a[balances.matrix.offset(row + i, balances.unknowns.ofWell(wells.wellOf(link)))] -=
          mobility[0] * index;
      entries[at + 1] += mobility[0] * index;
      for (int j = 0, first = balances.matrix.offset(row + i, row); j < n; j++) {
        double slope = index * (mobility[1 + j] * drive + mobility[0] * y[p + 1 + j]);
        a[first + j] += slope;
        entries[at + 2 + j] += slope;
      }
    }
  }

  /** An injector's is constant within a step. */
  private void findMobility(int link, int node, int i) {
    Arrays.fill(mobility, 0);
    for (int phase = 0; phase < 2; phase++) {
      if (wells.injected(wells.wellOf(link)) >= 0) {
        mobility[0] +=
            wells.fraction(link, phase)
                * wells.totalMobility(link)
                * wells.compression(link, phase)
                * CompositionalModel.STANDARD
                * reservoir.linkFraction(link, phase, i);
      } else if (wells.fraction(link, phase) > 0) {
        SmallMatrices.addScaled(
            1,
            balances.properties.values,
            balances.properties.at(node, FlowProperties.COMPONENTS + phase * n + i),
            mobility,
            0,
            n + 1);
      }
    }
  }

  private void addRows() {
    double[] a = balances.matrix.values();
    Unknowns unknowns = balances.unknowns;
    for (int link = 0; link < wells.linkCount() && unknowns.isOwned(unknowns.ofWell(0)); link++) {
      int well = wells.wellOf(link);
      int row = unknowns.ofWell(well);
      int at = (n + 2) * link;
      if (Double.isNaN(hubs.outflows[well])) {
        a[balances.matrix.offset(row, row)] = -1;
      } else {
        boolean isFirst = link == 0 || wells.wellOf(link - 1) != well;
        balances.residual[row] +=
            entries[at] * entries[at + 1]
                - (isFirst ? hubs.outflows[well] * CompositionalModel.STANDARD : 0);
        a[balances.matrix.offset(row, row)] -= entries[at + 1];
        SmallMatrices.addScaled(
            1,
            entries,
            at + 2,
            a,
            balances.matrix.offset(row, unknowns.layout.localIndex(unknowns.ofLinkCells[link])),
            n);
      }
    }
  }
}
