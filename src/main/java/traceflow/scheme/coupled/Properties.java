package traceflow.scheme.coupled;

import traceflow.model.TwoPhaseModel;
import traceflow.physics.Fluid;
import traceflow.physics.RockLaw;

/**
 * The state that a step's coefficients are taken at, and what the rock laws give there. It has an
 * entry for each cell, and after those one for the outside of each open boundary face.
 */
final class Properties {
  final double[] effectiveSaturation;
  final double[] capillaryPressure;

  /** d p_c / d Se. */
  final double[] capillarySlope;

  /** lambda_t = lambda_w + lambda_n, in 1 / (Pa s). */
  final double[] totalMobility;

  /** By entry and phase: lambda / lambda_t. */
  final double[] fraction;

  /** By entry and phase: |d lambda / d Se| / lambda_t. */
  final double[] sensitivity;

  /** By entry and phase: p - rho g . x, in Pa. */
  final double[] potential;

  /** g . x, in m2/s2. */
  private final double[] fall;

  private final double[] gravity;
  private final double wettingDensity;
  private final double nonwettingDensity;
  private final double wettingFluidity;
  private final double nonwettingFluidity;
  private final RockLaw.Values values = new RockLaw.Values();

  Properties(TwoPhaseModel model, int entries) {
    effectiveSaturation = new double[entries];
    capillaryPressure = new double[entries];
    capillarySlope = new double[entries];
    totalMobility = new double[entries];
    fraction = new double[2 * entries];
    potential = new double[2 * entries];
    sensitivity = new double[2 * entries];
    fall = new double[entries];
    gravity = model.gravity().vector();
    Fluid wetting = model.fluids().get(TwoPhaseModel.WETTING);
    Fluid nonwetting = model.fluids().get(TwoPhaseModel.NONWETTING);
    wettingDensity = wetting.density();
    nonwettingDensity = nonwetting.density();
    wettingFluidity = 1 / wetting.viscosity();
    nonwettingFluidity = 1 / nonwetting.viscosity();
  }

  void place(int entry, double[] point) {
    fall[entry] = gravity[0] * point[0] + gravity[1] * point[1] + gravity[2] * point[2];
  }

  void setSaturation(int entry, RockLaw law, double effective) {
    law.evaluate(effective, values);
    double wetting = values.wettingPermeability * wettingFluidity;
    double nonwetting = values.nonwettingPermeability * nonwettingFluidity;
    double total = wetting + nonwetting;
    effectiveSaturation[entry] = effective;
    capillaryPressure[entry] = values.capillaryPressure;
    capillarySlope[entry] = values.capillarySlope;
    totalMobility[entry] = total;
    fraction[2 * entry] = wetting / total;
    fraction[2 * entry + 1] = nonwetting / total;
    sensitivity[2 * entry] = values.wettingSlope * wettingFluidity / total;
    sensitivity[2 * entry + 1] = -values.nonwettingSlope * nonwettingFluidity / total;
  }

  /** Follows {@link #setSaturation}. */
  void setNonwettingPressure(int entry, double pressure) {
    potential[2 * entry] = pressure - capillaryPressure[entry] - wettingDensity * fall[entry];
    potential[2 * entry + 1] = pressure - nonwettingDensity * fall[entry];
  }

  /** p_n, from the pressure of either phase. Follows {@link #setSaturation}. */
  double nonwettingPressure(int entry, TwoPhaseModel.Pressure given, double[] point, double time) {
    double pressure = given.value().at(point, time);
    return given.phase() == TwoPhaseModel.WETTING ? pressure + capillaryPressure[entry] : pressure;
  }
}
