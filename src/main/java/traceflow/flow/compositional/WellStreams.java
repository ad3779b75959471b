package traceflow.flow.compositional;

import java.util.Arrays;
import traceflow.discretization.LocalDofs;
import traceflow.fluid.Flash;
import traceflow.model.CompositionalModel;
import traceflow.model.Well;
import traceflow.well.WellCells;

/**
 * The fluid that flows through each perforation: the cell's own phases for a producer, and the
 * injected mixture at the BHP for an injector.
 */
public final class WellStreams implements WellCells {
  private final LocalDofs dofs;
  private final CompositionalModel model;
  private final MixtureState state;
  private final Flash flash;
  private final double[] flashMemory;

  public WellStreams(LocalDofs dofs, CompositionalModel model, MixtureState state) {
    this.dofs = dofs;
    this.model = model;
    this.state = state;
    flash = model.fluid().newFlash();
    flashMemory = new double[flash.warmStartLength()];
  }

  @Override
  public int phaseCount() {
    return 2;
  }

  /**
   * An injector's properties are those at the step's start, because its fluid's density may jump at
   * a phase boundary. It flows as one phase of its overall density.
   */
  @Override
  public void describe(Well well, double bhp, int cell, double[] entries, int at) {
    CellFluids fluid = well.isInjector() ? state.accepted : state.trial;
    double total = fluid.mobility(cell, 0) + fluid.mobility(cell, 1);
    entries[at + PRESSURE] = fluid.pressure(cell);
    entries[at + TOTAL_MOBILITY] = total;
    Arrays.fill(flashMemory, 0);
    boolean isInjected =
        well.isInjector()
            && flash.atPressure(
                bhp > 0 ? bhp : fluid.pressure(cell), well.injected(), flashMemory, 0);
    int injectedPhase = isInjected && flash.isLiquid() ? 0 : 1;
    for (int phase = 0, first = at; phase < 2; phase++, first += PER_PHASE) {
      double molarDensity =
          isInjected
              ? CellFluids.sum(flash.overall(), 0, fluid.n)
              : fluid.molarDensity(cell, phase);
      double density =
          isInjected ? model.fluid().density(flash.overall()) : fluid.density(cell, phase);
      entries[first + CAPILLARY_PRESSURE] = phase == 0 ? 0 : state.trial.capillaryPressure(cell);
      entries[first + FRACTIONAL_FLOW] =
          !well.isInjector() ? fluid.mobility(cell, phase) / total : phase == injectedPhase ? 1 : 0;
      entries[first + INVERSE_FVF] = molarDensity / CompositionalModel.STANDARD_MOLAR_DENSITY;
      entries[first + REFERENCE_DENSITY] = density / entries[first + INVERSE_FVF];
    }
  }

  /** The i-th component's mole fraction in a phase at a perforation whose cell this rank stores. */
  public double moleFraction(int perforation, int phase, int i) {
    Well well =
        model.wells().get(dofs.perforations().globalWell(dofs.perforations().wells()[perforation]));
    return well.isInjector()
        ? well.injected()[i]
        : state.trial.fraction(dofs.perforations().cells()[perforation], phase, i);
  }

  /**
   * Turns the wells' rates into fluxes by trace and component, at the perforations whose cells this
   * rank stores.
   */
  public void setFluxes(double[] rates, double[] flux) {
    int n = state.trial.n;
    for (int perforation = 0; perforation < dofs.perforations().count(); perforation++) {
      for (int i = 0; i < n && dofs.perforations().cells()[perforation] >= 0; i++) {
        flux[dofs.traceOf(perforation) * n + i] =
            CompositionalModel.STANDARD_MOLAR_DENSITY
                * (rates[2 * perforation] * moleFraction(perforation, 0, i)
                    + rates[2 * perforation + 1] * moleFraction(perforation, 1, i));
      }
    }
  }
}
