package traceflow.scheme.implicit;

import java.util.Arrays;
import traceflow.comm.halo.Scatter;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.WellUnknowns;
import traceflow.flow.LinearizedProperties;
import traceflow.linalg.BlockMatrix;
import traceflow.linalg.SmallMatrices;
import traceflow.well.Wells;

/**
 * Adds the wells to the fully implicit equations. The rates and the controls are those of {@link
 * Wells}, and this class supplies their derivatives. A well's row either fixes its BHP or the sum
 * of its perforations' rates, of one phase or of all. The wellbore's heads and the mixture of
 * crossflow have no derivatives: they depend on all of a well's cells, and follow the iterates.
 */
final class WellResiduals {
  final WellUnknowns unknowns;

  private final LocalDofs dofs;
  private final Wells wells;
  private final FluidIterate fluid;
  private final LinearizedProperties properties;
  private final Jacobian jacobian;
  private final BlockMatrix matrix;
  private final double[] residual;
  private final Wells.Drawdown drawdown;
  private final int n;

  /** The conserved amount in one m3 of a rate. */
  private final double unit;

  /**
   * By perforation and phase: the drawdown, and the derivatives of the rate's amount with respect
   * to the cell's unknowns.
   */
  private final double[] entries;

  /** The cell pressure that drives one phase at a perforation, and its derivatives. */
  private final double[] pressure;

  /** By perforation and phase: a change of the rate. */
  private final double[] rateChanges;

  /** By well: the BHP before Newton's correction, and that correction. */
  private final double[] start;

  private final double[] corrections;
  private final Scatter entryScatter;
  private final Scatter rateScatter;

  /** Collective. */
  WellResiduals(LocalDofs dofs, Wells wells, FluidIterate fluid, Jacobian jacobian) {
    this.dofs = dofs;
    this.wells = wells;
    this.fluid = fluid;
    this.jacobian = jacobian;
    properties = fluid.properties();
    residual = jacobian.residual;
    matrix = jacobian.matrix;
    n = jacobian.n;
    unit = fluid.amountPerVolume();
    unknowns = new WellUnknowns(dofs.perforations());
    rateChanges = new double[2 * wells.perforationCount()];
    entries = new double[(n + 1) * rateChanges.length];
    pressure = new double[n + 1];
    start = new double[unknowns.bhp.length];
    corrections = new double[start.length];
    entryScatter = dofs.perforations().cellsToHolders(2 * (n + 1));
    rateScatter = dofs.perforations().cellsToHolders(2);
    drawdown = (perforation, phase) -> entries[at(perforation, phase)];
  }

  private int at(int perforation, int phase) {
    return (n + 1) * (2 * perforation + phase);
  }

  /**
   * Also sets the wells' rates, and the perforations' fluxes by trace and component. Collective.
   */
  void assemble(double[] flux) {
    wells.updateProperties();
    Arrays.fill(entries, 0);
    for (int perforation = 0; perforation < wells.perforationCount(); perforation++) {
      for (int phase = 0; phase < 2 && dofs.ownedCellOf(perforation) >= 0; phase++) {
        addDerivatives(perforation, phase, dofs.ownedCellOf(perforation));
      }
    }
    entryScatter.copy(entries);
    wells.computeRates(drawdown);
    setFluxes(flux);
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
      if (jacobian.map.ownsWell(wells.wellOf(perforation))) {
        addToWellRow(perforation);
      }
    }
  }

  /** Turns the wells' rates into fluxes, at the perforations whose cells this rank stores. */
  void setFluxes(double[] flux) {
    double[] rates = wells.rates();
    for (int perforation = 0; perforation < wells.perforationCount(); perforation++) {
      for (int i = 0; i < n && dofs.perforations().cells()[perforation] >= 0; i++) {
        flux[dofs.traceOf(perforation) * n + i] =
            unit
                * (rates[2 * perforation] * fluid.wellFraction(perforation, 0, i)
                    + rates[2 * perforation + 1] * fluid.wellFraction(perforation, 1, i));
      }
    }
  }

  private void addDerivatives(int perforation, int phase, int cell) {
    double[] y = properties.values;
    double[] a = matrix.values();
    int node = jacobian.graph.node(cell);
    setPressure(perforation, phase, node);
    int well = wells.wellOf(perforation);
    int at = at(perforation, phase);
    entries[at] = pressure[0] - unknowns.bhp[well] - unknowns.heads[perforation];
    boolean isInjected = !wells.leavesCell(perforation, phase);
    for (int i = 0; i < n && wells.fractionalFlow(perforation, phase) > 0; i++) {
      double byPressure =
          unit * wells.productivity(perforation, phase) * fluid.wellFraction(perforation, phase, i);
      a[matrix.offset(jacobian.map.ofNode(node) + i, jacobian.map.ofWell(well))] -= byPressure;
      int m = properties.at(node, LinearizedProperties.COMPONENTS + phase * n + i);
      for (int j = 0, first = jacobian.cellByCell.row(cell, i); j < n; j++) {
        double byMobility =
            isInjected
                ? byPressure * fluid.injectivityDerivative(cell, phase, j)
                : wells.wellIndex(perforation) * wells.multiplier(perforation) * y[m + 1 + j];
        double derivative = byMobility * entries[at] + byPressure * pressure[1 + j];
        a[first + j] += derivative;
        entries[at + 1 + j] += derivative;
      }
    }
  }

  private void setPressure(int perforation, int phase, int node) {
    Arrays.fill(pressure, 0);
    for (int other = 0; other < 2; other++) {
      SmallMatrices.addScaled(
          wells.pressureWeight(perforation, phase, other),
          properties.values,
          properties.at(node, LinearizedProperties.PRESSURE + other),
          pressure,
          0,
          n + 1);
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
      residual[row] += unit * (wells.controlledRate(well) - unknowns.targetRates[well]);
    }
    for (int phase = 0; phase < 2; phase++) {
      double weight = wells.weight(perforation, phase);
      a[matrix.offset(row, row)] -= weight * unit * wells.productivity(perforation, phase);
      SmallMatrices.addScaled(
          weight,
          entries,
          at(perforation, phase) + 1,
          a,
          matrix.offset(row, jacobian.map.ofPerforation(perforation)[0]),
          n);
    }
  }

  /** Takes the wells' controls and their first BHPs. */
  void impose() {
    wells.impose(unknowns);
    System.arraycopy(unknowns.bhp, 0, start, 0, start.length);
  }

  /** As in {@link FluidIterate}. Collective. */
  void takeCorrection(double[] correction) {
    jacobian.map.gatherWells(correction, 1, corrections);
    System.arraycopy(unknowns.bhp, 0, start, 0, start.length);
  }

  void move(double length) {
    for (int well = 0; well < start.length; well++) {
      unknowns.bhp[well] = start[well] - length * corrections[well];
    }
  }

  /**
   * Adds to the wells' rates their linearized change over Newton's step, after {@link
   * #takeCorrection}. Collective.
   */
  void correctRates(double[] correction) {
    for (int k = 0; k < rateChanges.length; k++) {
      int cell = dofs.ownedCellOf(k / 2);
      rateChanges[k] =
          cell < 0 ? 0 : wells.productivity(k / 2, k % 2) * corrections[wells.wellOf(k / 2)];
      for (int j = 0; j < n && cell >= 0; j++) {
        rateChanges[k] -=
            entries[at(k / 2, k % 2) + 1 + j]
                * correction[jacobian.map.ofNode(jacobian.graph.node(cell)) + j]
                / unit;
      }
    }
    rateScatter.copy(rateChanges);
    SmallMatrices.addScaled(1, rateChanges, 0, wells.rates(), 0, rateChanges.length);
  }
}
