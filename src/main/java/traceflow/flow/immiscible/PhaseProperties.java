package traceflow.flow.immiscible;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.Stream;
import traceflow.flow.Connections;
import traceflow.mesh.CellGeometry;
import traceflow.model.Field;
import traceflow.model.TwoPhaseModel;
import traceflow.model.Well;
import traceflow.partition.Subdomain;
import traceflow.physics.Fluid;
import traceflow.physics.Pvt;
import traceflow.physics.RockLaw;
import traceflow.well.WellCells;

/**
 * The saturation and pressure at which a step's coefficients are evaluated, and the mobilities,
 * capillary pressures and densities that follow from them. A scheme's main instance has an entry
 * for each cell, and then one for the outside of each boundary face with a condition.
 */
public final class PhaseProperties implements WellCells {

  public final double[] effectiveSaturation;

  /** The non-wetting pressure p_n, in Pa. Both phases' densities are evaluated at it. */
  public final double[] pressure;

  public final double[] capillaryPressure;

  /** d p_c / d Se. */
  public final double[] capillaryDerivative;

  /** lambda_t = lambda_w + lambda_n, in 1 / (Pa s). */
  public final double[] totalMobility;

  /** By entry and phase: lambda / lambda_t. */
  public final double[] fractionalFlow;

  /** By entry and phase: |d lambda / d Se| / lambda_t. */
  public final double[] mobilityDerivative;

  /** The dot product g . x of gravity and the entry's position, in m2/s2. It grows with depth. */
  private final double[] gravityPotential;

  private final PoreStorage storage;
  private final double[] gravity;
  private final Fluid[] fluids;
  private final Pvt[] pvt;

  /** 1 / mu by entry and phase, in 1 / (Pa s); by phase alone if both viscosities are constant. */
  private final double[] fluidities;

  private final int fluidityStride;

  private final RockLaw.Values values = new RockLaw.Values();

  public PhaseProperties(TwoPhaseModel model, PoreStorage storage, int entries) {
    this.storage = storage;
    effectiveSaturation = new double[entries];
    pressure = new double[entries];
    capillaryPressure = new double[entries];
    capillaryDerivative = new double[entries];
    totalMobility = new double[entries];
    fractionalFlow = new double[2 * entries];
    mobilityDerivative = new double[2 * entries];
    gravityPotential = new double[entries];
    gravity = model.gravity().vector();
    fluids = model.fluids().toArray(Fluid[]::new);
    pvt = model.fluids().stream().map(Fluid::pvt).toArray(Pvt[]::new);
    fluidityStride = Stream.of(pvt).allMatch(Pvt::hasConstantViscosity) ? 0 : 2;
    fluidities = new double[2 + fluidityStride * entries];
    Arrays.setAll(fluidities, at -> 1 / pvt[at % 2].typicalViscosity());
  }

  /**
   * The properties of the cells' initial state, with room for the outside of each boundary face.
   * Collective.
   */
  public static PhaseProperties initial(
      Connections connections, TwoPhaseModel model, PoreStorage storage) {
    Subdomain domain = connections.domain();
    PhaseProperties properties =
        new PhaseProperties(
            model, storage, domain.cellCount() + connections.facesWithCondition().length);
    CellGeometry geometry = new CellGeometry(domain.mesh());
    Equilibration equilibration = new Equilibration(model);
    double[] site = new double[4];
    domain
        .comm()
        .runCollectively(
            () -> {
              for (int cell = 0; cell < domain.cellCount(); cell++) {
                geometry.load(cell).centroidAndOrigin(site);
                if (model.equilibria().isEmpty()) {
                  properties.setState(cell, cell, model.initial(), site, 0);
                } else {
                  properties.equilibrate(cell, equilibration, geometry, site);
                }
              }
            });
    return properties;
  }

  private void equilibrate(
      int cell, Equilibration equilibration, CellGeometry geometry, double[] site) {
    String origin = equilibration.compute(geometry, site, storage.retention(cell).law()).origin();
    requirePhysical(
        cell,
        equilibration.pressure,
        Field.constant(equilibration.pressure, origin + "'s pressure"),
        site,
        0);
    setPosition(cell, site);
    set(cell, cell, equilibration.saturation, equilibration.pressure);
  }

  private void requirePhysical(int cell, double p, Field given, double[] point, double time) {
    if (!storage.isPhysical(cell, p)) {
      throw given.error(
          given.at(point, time),
          point,
          time,
          "high enough for positive densities; give absolute pressures");
    }
  }

  /** Sets an entry's pressure and viscosities, and then its saturation. */
  public void set(int entry, int cell, double effective, double p) {
    pressure[entry] = p;
    for (int phase = 0; phase < fluidityStride; phase++) {
      fluidities[2 * entry + phase] = pvt[phase].fluidity(p);
    }
    setSaturation(entry, cell, effective);
  }

  /**
   * Brings the viscosities of this many cells, and their mobilities, to their present pressures.
   */
  public void updateViscosities(int cells) {
    for (int cell = 0; cell < cells && !hasConstantViscosities(); cell++) {
      set(cell, cell, effectiveSaturation[cell], pressure[cell]);
    }
  }

  public boolean hasConstantViscosities() {
    return fluidityStride == 0;
  }

  /** 1 / mu, as last evaluated. */
  public double fluidity(int entry, int phase) {
    return fluidities[fluidityStride * entry + phase];
  }

  /**
   * Sets an entry's effective saturation, and evaluates the mobilities and p_c with the saturation
   * functions of {@code cell}. The viscosities stay as they are.
   */
  public void setSaturation(int entry, int cell, double effective) {
    storage.retention(cell).law().evaluate(effective, values);
    double wettingFluidity = fluidity(entry, TwoPhaseModel.WETTING);
    double nonwettingFluidity = fluidity(entry, TwoPhaseModel.NONWETTING);
    double wetting = values.wettingPermeability * wettingFluidity;
    double nonwetting = values.nonwettingPermeability * nonwettingFluidity;
    double total = wetting + nonwetting;
    effectiveSaturation[entry] = effective;
    capillaryPressure[entry] = values.capillaryPressure;
    capillaryDerivative[entry] = values.capillaryDerivative;
    totalMobility[entry] = total;
    fractionalFlow[2 * entry] = wetting / total;
    fractionalFlow[2 * entry + 1] = nonwetting / total;
    mobilityDerivative[2 * entry] = values.wettingDerivative * wettingFluidity / total;
    mobilityDerivative[2 * entry + 1] = -values.nonwettingDerivative * nonwettingFluidity / total;
  }

  /**
   * Sets an entry from an initial or boundary state of the case, evaluated at a point of a cell.
   */
  void setState(int entry, int cell, TwoPhaseModel.State state, double[] point, double time) {
    setPosition(entry, point);
    Optional<Field> wetting = state.pressures().get(TwoPhaseModel.WETTING);
    Optional<Field> nonwetting = state.pressures().get(TwoPhaseModel.NONWETTING);
    double se = wetting.isPresent() ? 1 : 0;
    if (state.saturation().isPresent()) {
      se = storage.retention(cell).effective(state.saturation().get().at(point, time));
    } else if (state.isComplete()) {
      double capillary = nonwetting.get().at(point, time) - wetting.get().at(point, time);
      se = storage.retention(cell).law().saturationAt(capillary, values);
    }
    setSaturation(entry, cell, se);
    // Where the non-wetting phase is absent, p_n is p_w plus the entry pressure.
    boolean followsWetting = wetting.isPresent() && (nonwetting.isEmpty() || se == 1);
    Field given = (followsWetting ? wetting : nonwetting).get();
    double p = given.at(point, time) + (followsWetting ? capillaryPressure[entry] : 0);
    requirePhysical(cell, p, given, point, time);
    set(entry, cell, se, p);
  }

  void setPosition(int entry, double[] point) {
    gravityPotential[entry] = gravity[0] * point[0] + gravity[1] * point[1] + gravity[2] * point[2];
  }

  /** The wetting phase's mobility in a cell's rock at a capillary pressure, in 1 / (Pa s). */
  double wettingMobilityAt(int cell, double capillary) {
    RockLaw law = storage.retention(cell).law();
    law.evaluate(capillary <= 0 ? 1 : law.saturationAt(capillary, values), values);
    return values.wettingPermeability * fluidity(cell, TwoPhaseModel.WETTING);
  }

  /**
   * Gives the outside of a cell's face two mobilities that belong to no one saturation. Its
   * fractional flows are taken over the cell's total mobility, so that a scheme that multiplies by
   * that gets the same mobilities.
   */
  void setMobilities(int entry, int cell, double wetting, double nonwetting) {
    totalMobility[entry] = totalMobility[cell];
    fractionalFlow[2 * entry] = wetting / totalMobility[cell];
    fractionalFlow[2 * entry + 1] = nonwetting / totalMobility[cell];
    mobilityDerivative[2 * entry] = 0;
    mobilityDerivative[2 * entry + 1] = 0;
    capillaryDerivative[entry] = 0;
  }

  public double pressure(int entry, int phase) {
    return pressure[entry] - (phase == TwoPhaseModel.WETTING ? capillaryPressure[entry] : 0);
  }

  /** A phase's mobility lambda = k_r / mu, in 1 / (Pa s). */
  public double phaseMobility(int entry, int phase) {
    return fractionalFlow[2 * entry + phase] * totalMobility[entry];
  }

  /** The inverse formation volume factor 1 / B: a phase's density over its reference density. */
  public double inverseFvf(int entry, int phase) {
    return pvt[phase].inverseFvf(pressure[entry]);
  }

  public double density(int entry, int phase) {
    return fluids[phase].density() * inverseFvf(entry, phase);
  }

  /**
   * The fractional flow over the formation volume factor, f / B. Multiplied by a phase's velocity v
   * = -lambda_t K (grad p - rho g), it gives the flux at reference conditions.
   */
  public double mobility(int entry, int phase) {
    return fractionalFlow[2 * entry + phase] * inverseFvf(entry, phase);
  }

  /**
   * The increase of p_c from one entry's position to another's in hydrostatic equilibrium, in Pa.
   */
  public double capillaryPressureRise(int from, int to) {
    return (density(from, 1) - density(from, 0)) * (gravityPotential[to] - gravityPotential[from]);
  }

  /**
   * The drop of a phase's potential p - rho g . x from one entry to another, in Pa, with the mean
   * of their densities.
   */
  public double potentialDrop(int from, int to, int phase) {
    double density = (density(from, phase) + density(to, phase)) / 2;
    return pressure(from, phase)
        - pressure(to, phase)
        - density * (gravityPotential[from] - gravityPotential[to]);
  }

  @Override
  public int phaseCount() {
    return fluids.length;
  }

  @Override
  public void describe(Well well, double bhp, int cell, double[] entries, int at) {
    entries[at + PRESSURE] = pressure[cell];
    entries[at + TOTAL_MOBILITY] = totalMobility[cell];
    for (int phase = 0, first = at; phase < fluids.length; phase++, first += PER_PHASE) {
      entries[first + CAPILLARY_PRESSURE] =
          phase == TwoPhaseModel.WETTING ? 0 : capillaryPressure[cell];
      entries[first + FRACTIONAL_FLOW] =
          well.isInjector() && !well.crossflow()
              ? well.injected()[phase]
              : fractionalFlow[2 * cell + phase];
      entries[first + INVERSE_FVF] = inverseFvf(cell, phase);
      entries[first + REFERENCE_DENSITY] = fluids[phase].density();
    }
  }

  @Override
  public double inverseFvfAt(double wellborePressure, int phase, double inCell) {
    return pvt[phase].inverseFvf(wellborePressure);
  }
}
