package traceflow.scheme.sequential;

import traceflow.discretization.LocalDofs;
import traceflow.discretization.StateArray;
import traceflow.discretization.hybrid.HybridSystem;
import traceflow.flow.immiscible.PhaseProperties;
import traceflow.flow.immiscible.PoreStorage;
import traceflow.nonlinear.AitkenRelaxation;

/**
 * The change of the phases' volumes on their way into a cell, which the {@link PressureEquation}
 * takes from the previous iteration.
 */
final class CompressionCorrection {
  /**
   * By cell, in m3/s: the net outflow in the last pressure solve, less the volume that the
   * resulting phase fluxes have at the cell's own pressure. It is a source in the next solve.
   */
  final StateArray sources;

  private final LocalDofs dofs;
  private final PoreStorage storage;
  private final PhaseProperties properties;
  private final HybridSystem system;
  private final double[] explicitFluxes;

  /** {@code explicitFluxes} is by trace: what the total flux has beyond the system's. */
  CompressionCorrection(
      LocalDofs dofs,
      PoreStorage storage,
      PhaseProperties properties,
      HybridSystem system,
      double[] explicitFluxes) {
    this.dofs = dofs;
    this.storage = storage;
    this.properties = properties;
    this.system = system;
    this.explicitFluxes = explicitFluxes;
    sources = StateArray.onCells("lags", 1, new double[dofs.domain().cellCount()]);
  }

  /**
   * Sets the sources from the transport's fluxes, which are by trace and phase, in m3/s at
   * reference conditions.
   *
   * @param updatesWells whether the next solve takes the wells' properties anew
   */
  void update(double[] flux, TotalFluxes totals, boolean updatesWells) {
    double[] solved = system.faces().flux;
    for (int cell = 0; cell < sources.trial.length; cell++) {
      double pressure = properties.pressure[cell];
      double wetting = 0;
      double nonwetting = 0;
      double correction = 0;
      for (int dof = dofs.first(cell), end = dofs.first(cell + 1); dof < end; dof++) {
        int trace = dofs.trace(dof);
        double sign = dofs.sign(dof);
        correction += sign * (solved[trace] + explicitFluxes[trace]);
        if (totals.isGiven(trace) && (updatesWells || dofs.perforationOf(trace) < 0)) {
          // The pressure equation converted this flux to reservoir conditions at the pressure
          // before the solve. The next solve converts it again, so it needs no correction for that
          // change.
          correction -=
              sign
                  * volume(
                      cell,
                      flux[2 * trace],
                      flux[2 * trace + 1],
                      pressure - system.unknowns()[cell]);
        } else {
          wetting += sign * flux[2 * trace];
          nonwetting += sign * flux[2 * trace + 1];
        }
      }
      sources.trial[cell] = correction - volume(cell, wetting, nonwetting, pressure);
    }
  }

  /**
   * Takes out of the sources what the relaxation has moved, unless the next solve will be moved by
   * the same. As a source it would make the outer iteration oscillate.
   */
  void excludeRelaxation(AitkenRelaxation relaxation, double[] flux, TotalFluxes totals) {
    for (int cell = 0; cell < sources.trial.length; cell++) {
      double p = properties.pressure[cell];
      for (int dof = dofs.first(cell), end = dofs.first(cell + 1); dof < end; dof++) {
        int trace = dofs.trace(dof);
        double moved = relaxation.offset(trace);
        if (totals.hasPhaseFluxes(trace)) {
          moved = volume(cell, moved, relaxation.offset(totals.secondEntry(trace)), p);
        } else if (totals.isRateControlled(trace) && totals.total(trace) != 0) {
          moved *= volume(cell, flux[2 * trace], flux[2 * trace + 1], p) / totals.total(trace);
        }
        sources.trial[cell] += dofs.sign(dof) * moved;
      }
    }
  }

  /** What two volumes at reference conditions take of a cell's reference pore volume. */
  private double volume(int cell, double wetting, double nonwetting, double pressure) {
    return wetting / storage.storageMultiplier(cell, 0, pressure)
        + nonwetting / storage.storageMultiplier(cell, 1, pressure);
  }
}
