package traceflow.well;

import java.util.Arrays;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.FaceState;
import traceflow.discretization.hybrid.HybridSystem;
import traceflow.discretization.hybrid.WellRows;
import traceflow.model.CompositionalModel;

/**
 * Couples the wells to a trace system, in which a perforation's flux is m v like that of a face.
 * The subclasses express the one inflow law of {@link Inflow} in the variables of three kinds of
 * pressure equation.
 */
public abstract sealed class WellCoupling implements Wells.Drawdown {
  final Wells wells;
  final WellRows rows;
  final FaceState faces;

  /** The trace of the first perforation. */
  final int firstTrace;

  private WellCoupling(Wells wells, LocalDofs dofs, HybridSystem system) {
    this.wells = wells;
    rows = system.wells();
    faces = system.faces();
    firstTrace = dofs.traceOf(0);
  }

  /** Sets the control equations and the perforations' mobilities for a solve. */
  public final void prepare() {
    wells.impose(rows.unknowns);
    setCoefficients();
  }

  abstract void setCoefficients();

  /**
   * Sets the wells' rates, and the system's fluxes at the perforations, from the last solve.
   * Collective.
   */
  public final void computeRates() {
    wells.computeRates(this);
    wells.correctRates();
    setFluxes();
  }

  abstract void setFluxes();

  /** Checks the controls against the last solve, and tells whether all of them stay. Collective. */
  public final boolean updateControls() {
    return updateControls(true);
  }

  /** The same, with the choice of leaving the wellbores' contents as they are. */
  public final boolean updateControls(boolean movesContents) {
    return wells.updateControls(rows.unknowns, movesContents);
  }

  /**
   * For a system with an equation for each phase, in which v = WI lambda_t (drawdown) and m = f /
   * B.
   */
  public static final class PerPhase extends WellCoupling {
    private final int phases;

    public PerPhase(Wells wells, LocalDofs dofs, HybridSystem system) {
      super(wells, dofs, system);
      phases = wells.phaseCount();
    }

    @Override
    void setCoefficients() {
      for (int at = 0; at < rows.velocities.length; at++) {
        faces.mobility[phases * firstTrace + at] =
            wells.fractionalFlow(at / phases, at % phases)
                * wells.inverseFvf(at / phases, at % phases);
        rows.offsets[at] = wells.inflow.pressureOffset(at / phases, at % phases);
        rows.weights[at] = wells.weight(at / phases, at % phases);
      }
    }

    @Override
    public double at(int perforation, int phase) {
      return rows.velocities[phases * perforation + phase]
          / (wells.wellIndex(perforation) * wells.totalMobility(perforation));
    }

    @Override
    void setFluxes() {
      System.arraycopy(wells.rates(), 0, faces.flux, phases * firstTrace, rows.velocities.length);
    }
  }

  /**
   * For one equation of the total volume at reservoir conditions, in which v = WI (drawdown of
   * phase 0) and m is the sum of the phases' mobilities.
   */
  public static final class TotalVolume extends WellCoupling {
    private final double[] capillaryFlux;

    /**
     * By well: the sums over its perforations of WI m, of WI m / B, and of the rate that p_c
     * drives. The last two have the weights of the well's control equation.
     */
    private final double[] sums;

    /**
     * {@code capillaryFlux} is by trace, and gets the volume flux that p_c adds at each
     * perforation.
     */
    public TotalVolume(Wells wells, LocalDofs dofs, HybridSystem system, double[] capillaryFlux) {
      super(wells, dofs, system);
      this.capillaryFlux = capillaryFlux;
      wells.deferSmallReversals();
      sums = new double[3 * rows.unknowns.bhp.length];
    }

    @Override
    void setCoefficients() {
      Arrays.fill(sums, 0);
      for (int perforation = 0; perforation < wells.perforationCount(); perforation++) {
        int at = 3 * wells.wellOf(perforation);
        double index = wells.wellIndex(perforation);
        double mobility = 0;
        double productivity = 0;
        capillaryFlux[firstTrace + perforation] = 0;
        for (int phase = 0; phase < wells.phaseCount(); phase++) {
          double lambda =
              wells.fractionalFlow(perforation, phase) * wells.totalMobility(perforation);
          mobility += lambda;
          double counted =
              wells.weight(perforation, phase) * wells.productivity(perforation, phase);
          productivity += counted;
          capillaryFlux[firstTrace + perforation] +=
              lambda * index * wells.inflow.capillaryPressure(perforation, phase);
          sums[at + 2] += counted * wells.inflow.capillaryPressure(perforation, phase);
        }
        faces.mobility[firstTrace + perforation] = mobility;
        rows.weights[perforation] = mobility > 0 ? productivity / (mobility * index) : 1;
        sums[at] += mobility * index;
        sums[at + 1] += productivity;
      }
      // A rate is at reference conditions. Divided by the mean 1 / B, its row is scaled like the
      // others.
      for (int perforation = 0; perforation < wells.perforationCount(); perforation++) {
        rows.weights[perforation] /= meanInverseFvf(wells.wellOf(perforation));
      }
      double[] targets = rows.unknowns.targetRates;
      for (int well = 0; well < targets.length; well++) {
        targets[well] = (targets[well] - sums[3 * well + 2]) / meanInverseFvf(well);
      }
    }

    private double meanInverseFvf(int well) {
      return sums[3 * well + 1] > 0 ? sums[3 * well + 1] / sums[3 * well] : 1;
    }

    @Override
    public double at(int perforation, int phase) {
      return rows.velocities[perforation] / wells.wellIndex(perforation)
          + wells.inflow.capillaryPressure(perforation, phase);
    }

    @Override
    void setFluxes() {
      for (int perforation = 0, trace = firstTrace;
          perforation < wells.perforationCount();
          perforation++, trace++) {
        faces.flux[trace] =
            wells.definition(wells.wellOf(perforation)).crossflow()
                ? faces.mobility[trace] * rows.velocities[perforation]
                : volumeRate(perforation) - capillaryFlux[trace];
      }
    }

    /**
     * That of the corrected rates. The scheme takes any difference between this flux and the rates
     * for compression, and would carry the backward flow of a perforation that has since closed
     * into the next solve.
     */
    private double volumeRate(int perforation) {
      double volume = 0;
      for (int phase = 0, at = wells.phaseCount() * perforation;
          phase < wells.phaseCount();
          phase++) {
        volume += wells.rates()[at + phase] / wells.inverseFvf(perforation, phase);
      }
      return volume;
    }
  }

  /**
   * For one equation whose flux is in mol/s, with v = WI lambda_t (drawdown) and m the moles in a
   * m3 of the flowing fluid.
   */
  public static final class TotalMoles extends WellCoupling {
    public TotalMoles(Wells wells, LocalDofs dofs, HybridSystem system) {
      super(wells, dofs, system);
    }

    @Override
    void setCoefficients() {
      for (int well = 0; well < rows.unknowns.targetRates.length; well++) {
        rows.unknowns.targetRates[well] *= CompositionalModel.STANDARD_MOLAR_DENSITY;
      }
      for (int perforation = 0; perforation < wells.perforationCount(); perforation++) {
        double volume = 0;
        for (int phase = 0; phase < wells.phaseCount(); phase++) {
          volume += wells.fractionalFlow(perforation, phase) * wells.inverseFvf(perforation, phase);
        }
        faces.mobility[firstTrace + perforation] =
            volume * CompositionalModel.STANDARD_MOLAR_DENSITY;
        rows.unknowns.targetRates[wells.wellOf(perforation)] -= capillaryFlux(perforation);
      }
    }

    /** What the phases' own pressures add to m v, in mol/s. The unknown is the last phase's. */
    public double capillaryFlux(int perforation) {
      double sum = 0;
      for (int phase = 0; phase < wells.phaseCount(); phase++) {
        sum += wells.productivity(perforation, phase) * offset(perforation, phase);
      }
      return sum * CompositionalModel.STANDARD_MOLAR_DENSITY;
    }

    private double offset(int perforation, int phase) {
      int last = wells.phaseCount() - 1;
      return wells.inflow.capillaryPressure(perforation, phase)
          - wells.inflow.capillaryPressure(perforation, last)
          - wells.inflow.pressureOffset(perforation, last);
    }

    @Override
    public double at(int perforation, int phase) {
      return rows.velocities[perforation]
              / (wells.wellIndex(perforation) * wells.totalMobility(perforation))
          + offset(perforation, phase);
    }

    @Override
    void setFluxes() {
      // The components' fluxes follow from the wells' rates, so nothing reads the system's.
    }
  }
}
