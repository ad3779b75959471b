package traceflow.scheme.implicit;

import java.util.Arrays;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.WellUnknowns;
import traceflow.flow.compositional.LinearizedProperties;
import traceflow.flow.compositional.WellStreams;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.SmallMatrices;
import traceflow.model.CompositionalModel;
import traceflow.well.Wells;

/**
 * Adds the wells to the fully implicit equations. The rates and the controls are those of {@link
 * Wells}, and this class supplies their derivatives. A well's row either fixes its BHP or the sum
 * of its perforations' molar rates.
 */
final class WellResiduals {
  private static final double MOLES = CompositionalModel.STANDARD_MOLAR_DENSITY;

  final WellUnknowns unknowns;

  private final LocalDofs dofs;
  private final Wells wells;
  private final WellStreams streams;
  private final LinearizedProperties properties;
  private final Jacobian jacobian;
  private final BlockMatrix matrix;
  private final double[] residual;
  private final Wells.Drawdown drawdown;
  private final int n;

  /**
   * By perforation, on all ranks: its drawdown, and the derivatives of its total molar rate with
   * respect to the cell's concentrations.
   */
  private final double[] entries;

  WellResiduals(
      LocalDofs dofs,
      Wells wells,
      WellStreams streams,
      LinearizedProperties properties,
      Jacobian jacobian,
      double[] residual) {
    this.dofs = dofs;
    this.wells = wells;
    this.streams = streams;
    this.properties = properties;
    this.jacobian = jacobian;
    this.residual = residual;
    matrix = jacobian.matrix;
    n = jacobian.n;
    unknowns = new WellUnknowns(dofs.perforations());
    entries = new double[(n + 1) * wells.perforationCount()];
    drawdown = (perforation, phase) -> entries[(n + 1) * perforation];
  }

  /**
   * Also sets the wells' rates, and the perforations' fluxes by trace and component. Collective.
   */
  void assemble(double[] flux) {
    wells.updateProperties();
    Arrays.fill(entries, 0);
    for (int perforation = 0; perforation < wells.perforationCount(); perforation++) {
      if (dofs.ownedCellOf(perforation) >= 0) {
        addDerivatives(perforation, jacobian.graph.node(dofs.ownedCellOf(perforation)));
      }
    }
    dofs.sumOverRanks(entries);
    wells.computeRates(drawdown);
    streams.setFluxes(wells.rates(), flux);
    for (int perforation = 0; perforation < wells.perforationCount(); perforation++) {
      int cell = dofs.ownedCellOf(perforation);
      if (cell >= 0) {
        SmallMatrices.addScaled(
            1,
            flux,
            n * dofs.traceOf(perforation),
            residual,
            jacobian.map.ofNode(jacobian.graph.node(cell)),
            n);
      }
      if (jacobian.map.ownsWells()) {
        addToWellRow(perforation);
      }
    }
  }

  /** An injector's mobility is constant within a step, so only a producer's has derivatives. */
  private void addDerivatives(int perforation, int node) {
    double[] y = properties.values;
    double[] a = matrix.values();
    int p = properties.at(node, LinearizedProperties.PRESSURE);
    int row = jacobian.map.ofNode(node);
    int well = wells.wellOf(perforation);
    int at = (n + 1) * perforation;
    entries[at] = y[p] - unknowns.bhp[well] - unknowns.heads[perforation];
    for (int phase = 0; phase < wells.phaseCount(); phase++) {
      boolean isProduced =
          !wells.definition(well).isInjector() && wells.fractionalFlow(perforation, phase) > 0;
      double byMobility = isProduced ? wells.wellIndex(perforation) * entries[at] : 0;
      for (int i = 0; i < n; i++) {
        double byPressure =
            MOLES
                * wells.productivity(perforation, phase)
                * streams.moleFraction(perforation, phase, i);
        a[matrix.offset(row + i, jacobian.map.ofWell(well))] -= byPressure;
        int m = properties.at(node, LinearizedProperties.COMPONENTS + phase * n + i);
        for (int j = 0, first = matrix.offset(row + i, row); j < n; j++) {
          double derivative = byMobility * y[m + 1 + j] + byPressure * y[p + 1 + j];
          a[first + j] += derivative;
          entries[at + 1 + j] += derivative;
        }
      }
    }
  }

  private void addToWellRow(int perforation) {
    double[] a = matrix.values();
    int well = wells.wellOf(perforation);
    int row = jacobian.map.ofWell(well);
    if (Double.isNaN(unknowns.targetRates[well])) {
      a[matrix.offset(row, row)] = -1;
      return;
    }
    if (perforation == 0 || wells.wellOf(perforation - 1) != well) {
      residual[row] -= MOLES * unknowns.targetRates[well];
    }
    for (int phase = 0; phase < wells.phaseCount(); phase++) {
      residual[row] += MOLES * wells.rates()[wells.phaseCount() * perforation + phase];
      a[matrix.offset(row, row)] -= MOLES * wells.productivity(perforation, phase);
    }
    SmallMatrices.addScaled(
        1,
        entries,
        (n + 1) * perforation + 1,
        a,
        matrix.offset(row, jacobian.map.ofPerforation(perforation)[0]),
        n);
  }
}
