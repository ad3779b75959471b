package traceflow.scheme.twophase;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.failure.Numbers;
import traceflow.flow.Rock;
import traceflow.model.Field;
import traceflow.model.PorousModel;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;
import traceflow.physics.Compressibility;
import traceflow.physics.Fluid;
import traceflow.physics.Retention;

/** The rock in each of a rank's cells, and what its pores hold of two phases. */
public final class Medium extends Rock {
  /** The pore volume in which the phases can move, in m3. */
  public final double[] mobileVolume;

  private final boolean compressible;

  /** By phase, and by material. */
  private final Compressibility[] fluids;

  private final Compressibility[] rocks;

  Medium(Subdomain domain, TwoPhaseModel model) {
    super(domain, model);
    compressible = model.isCompressible();
    fluids = model.fluids().stream().map(Fluid::compressibility).toArray(Compressibility[]::new);
    rocks =
        materials.stream()
            .map(PorousModel.Material::compressibility)
            .toArray(Compressibility[]::new);
    mobileVolume = poreVolumes();
    Arrays.setAll(mobileVolume, cell -> mobileVolume[cell] * retention(cell).mobileRange());
  }

  /** The Courant number of a step of 1 s, for waves that cross an owned face at some m3/s. */
  public double courantRate(int face, double waves) {
    // What enters a cell also leaves, so at most half its faces carry the largest inflow.
    int inlets = domain.mesh().faceCount(domain.firstCell(face)) / 2;
    return inlets * waves / smallerVolume(face);
  }

  public boolean isCompressible() {
    return compressible;
  }

  /** Whether both densities and the porosity are positive at a pressure. */
  public boolean isPhysical(int cell, double pressure) {
    return !compressible
        || (fluids[0].factor(pressure) > 0
            && fluids[1].factor(pressure) > 0
            && rocks[material(cell)].factor(pressure) > 0);
  }

  /** How much more of a phase the pores hold at a pressure than at the reference ones. */
  public double storageMultiplier(int cell, int phase, double pressure) {
    return compressible
        ? fluids[phase].factor(pressure) * rocks[material(cell)].factor(pressure)
        : 1;
  }

  /** A phase's share, as {@link PhaseState} has it, at an effective saturation and a pressure. */
  public double amount(int cell, int phase, double se, double pressure) {
    double filling = phase == TwoPhaseModel.WETTING ? se : 1 - se;
    double packing = storageMultiplier(cell, phase, pressure);
    return compressible ? packing * filling + (packing - 1) * residual(cell, phase) : filling;
  }

  /** The part of the mobile pores that a share fills at a pressure. */
  public double volumeFraction(int cell, int phase, double share, double pressure) {
    double packing = storageMultiplier(cell, phase, pressure);
    return compressible ? (share - (packing - 1) * residual(cell, phase)) / packing : share;
  }

  /** The derivative of {@link #amount} by the pressure. */
  public double storageCoefficient(int cell, int phase, double se, double pressure) {
    if (!compressible) {
      return 0;
    }
    Compressibility rock = rocks[material(cell)];
    double slope =
        fluids[phase].coefficient() * rock.factor(pressure)
            + fluids[phase].factor(pressure) * rock.coefficient();
    return slope * ((phase == TwoPhaseModel.WETTING ? se : 1 - se) + residual(cell, phase));
  }

  /** A phase's residual volume over the mobile one. */
  private double residual(int cell, int phase) {
    Retention retention = retention(cell);
    return (phase == TwoPhaseModel.WETTING
            ? retention.residualWetting()
            : retention.residualNonwetting())
        / retention.mobileRange();
  }

  /** The mobile volume of an owned face's smaller cell. */
  public double smallerVolume(int face) {
    return Math.min(mobileVolume[domain.firstCell(face)], mobileVolume[domain.lastCell(face)]);
  }

  /** The effective saturation that a field of the case gives in a cell, or on its boundary. */
  double effectiveSaturation(Field saturation, int cell, double[] point, double time) {
    Retention retention = retention(cell);
    double value = saturation.at(point, time);
    if (!retention.allows(value)) {
      String mustBe =
          "between %s and %s, the residual limits of materials.%s"
              .formatted(
                  Numbers.brief(retention.saturation(0)),
                  Numbers.brief(retention.saturation(1)),
                  materials.get(material(cell)).name());
      throw saturation.mistake(value, point, time, mustBe);
    }
    return retention.effective(value);
  }

  /** The volume of a phase that can never leave this rank's own cells, in m3. */
  double residualVolume(int phase) {
    return IntStream.range(0, domain.cellCount())
        .filter(domain::owns)
        .mapToDouble(cell -> mobileVolume[cell] * residual(cell, phase))
        .sum();
  }
}
