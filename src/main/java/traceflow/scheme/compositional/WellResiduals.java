package traceflow.scheme.compositional;

import java.util.Arrays;
import traceflow.comm.Reduction;
import traceflow.discretization.hybrid.WellUnknowns;
import traceflow.linalg.SmallMatrices;
import traceflow.model.CompositionalModel;
import traceflow.well.Wells;

/**
 * The wells' part in the fully implicit equations. A well's row fixes its pressure, or the sum of
 * its links' molar fluxes.
 */
final class WellResiduals {
  final WellUnknowns hubs;

  private final Reservoir reservoir;
  private final Wells wells;
  private final ResidualAssembly balances;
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

  WellResiduals(Reservoir reservoir, ResidualAssembly balances) {
    this.reservoir = reservoir;
    this.balances = balances;
    wells = reservoir.wells;
    n = reservoir.n;
    hubs = new WellUnknowns(reservoir.dofs.perforations());
    entries = new double[(n + 2) * wells.linkCount()];
    mobility = new double[n + 1];
    shared = new double[n * wells.linkCount()];
  }

  /**
   * Adds to the rows, and sets the links' fluxes: by component, and by phase with their drives.
   * Collective.
   */
  void assemble(double[] flux, double[] perforationFlux, double[] drives) {
    Arrays.fill(entries, 0);
    Arrays.fill(flux, n * reservoir.dofs.traceOf(0), flux.length, 0);
    for (int perforation = 0; perforation < wells.linkCount(); perforation++) {
      int cell = reservoir.dofs.perforations().cells()[perforation];
      if (cell >= 0 && reservoir.domain.owns(cell)) {
        addLink(perforation, balances.unknowns.graph.node(cell), flux);
      }
    }
    if (entries.length > 0) {
      reservoir.domain.comm().allReduce(entries, entries.length, Reduction.SUM);
      System.arraycopy(flux, n * reservoir.dofs.traceOf(0), shared, 0, shared.length);
      reservoir.domain.comm().allReduce(shared, shared.length, Reduction.SUM);
      System.arraycopy(shared, 0, flux, n * reservoir.dofs.traceOf(0), shared.length);
    }
    for (int at = 0; at < drives.length; at++) {
      int perforation = at / 2;
      drives[at] = entries[(n + 2) * perforation];
      perforationFlux[at] =
          wells.fraction(perforation, at % 2)
              * wells.totalMobility(perforation)
              * wells.compression(perforation, at % 2)
              * wells.index(perforation)
              * drives[at];
    }
    addRows();
  }

  private void addLink(int perforation, int node, double[] flux) {
    double[] y = balances.properties.values;
    double[] a = balances.matrix.values();
    int p = balances.properties.at(node, FlowProperties.PRESSURE);
    int row = balances.unknowns.ofNodes[node];
    int at = (n + 2) * perforation;
    double index = wells.index(perforation);
    double drive = y[p] - hubs.bhp[wells.wellOf(perforation)] - hubs.heads[perforation];
    entries[at] = drive;
    for (int i = 0; i < n; i++) {
      findMobility(perforation, node, i);
      flux[reservoir.dofs.traceOf(perforation) * n + i] = mobility[0] * index * drive;
      balances.residual[row + i] += mobility[0] * index * drive;
      a[balances.matrix.offset(row + i, balances.unknowns.ofWell(wells.wellOf(perforation)))] -=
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
  private void findMobility(int perforation, int node, int i) {
    Arrays.fill(mobility, 0);
    for (int phase = 0; phase < 2; phase++) {
      if (wells.injected(wells.wellOf(perforation)) >= 0) {
        mobility[0] +=
            wells.fraction(perforation, phase)
                * wells.totalMobility(perforation)
                * wells.compression(perforation, phase)
                * CompositionalModel.STANDARD
                * reservoir.linkFraction(perforation, phase, i);
      } else if (wells.fraction(perforation, phase) > 0) {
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
    for (int perforation = 0;
        perforation < wells.linkCount() && unknowns.isOwned(unknowns.ofWell(0));
        perforation++) {
      int well = wells.wellOf(perforation);
      int row = unknowns.ofWell(well);
      int at = (n + 2) * perforation;
      if (Double.isNaN(hubs.targetRates[well])) {
        a[balances.matrix.offset(row, row)] = -1;
      } else {
        boolean isFirst = perforation == 0 || wells.wellOf(perforation - 1) != well;
        balances.residual[row] +=
            entries[at] * entries[at + 1]
                - (isFirst ? hubs.targetRates[well] * CompositionalModel.STANDARD : 0);
        a[balances.matrix.offset(row, row)] -= entries[at + 1];
        SmallMatrices.addScaled(
            1,
            entries,
            at + 2,
            a,
            balances.matrix.offset(
                row, unknowns.layout.localIndex(unknowns.ofLinkCells[perforation])),
            n);
      }
    }
  }
}
