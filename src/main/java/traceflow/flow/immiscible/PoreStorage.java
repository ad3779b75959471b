package traceflow.flow.immiscible;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import traceflow.flow.rock.Rock;
import traceflow.model.PorousModel;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.Subdomain;
import traceflow.physics.Compressibility;
import traceflow.physics.Fluid;
import traceflow.physics.Pvt;

/**
 * The rock in each of a rank's cells, and the accumulation term of two immiscible phases. A phase's
 * <em>amount</em> is its volume at reference conditions, less its residual volume, over the cell's
 * mobile pore volume V:
 *
 * <pre>
 * amount = M S + (M - 1) r,      M = (pore volume multiplier) / B
 * </pre>
 *
 * S is the phase's effective saturation, B its formation volume factor, and r its residual volume
 * over V. If nothing is compressible, M = 1 and the amount is S. The amount is negative where a
 * phase is below its residual saturation.
 */
public final class PoreStorage extends Rock {
  /** How far rounding may move an amount. */
  public static final double ROUNDING = 1e-14;

  /** The pore volume in which the phases can move, in m3. */
  public final double[] mobileVolume;

  private final boolean compressible;

  /** By phase. */
  private final Pvt[] fluids;

  /** By material. */
  private final Compressibility[] rocks;

  /** By material and phase: r. */
  private final double[] residuals;

  public PoreStorage(Subdomain domain, TwoPhaseModel model) {
    super(domain, model);
    compressible = model.isCompressible();
    fluids = model.fluids().stream().map(Fluid::pvt).toArray(Pvt[]::new);
    rocks =
        materials.stream()
            .map(PorousModel.Material::compressibility)
            .toArray(Compressibility[]::new);
    residuals =
        materials.stream()
            .map(PorousModel.Material::retention)
            .flatMapToDouble(
                retention ->
                    DoubleStream.of(retention.residualWetting(), retention.residualNonwetting())
                        .map(residual -> residual / retention.mobileRange()))
            .toArray();
    mobileVolume = poreVolumes();
    Arrays.setAll(mobileVolume, cell -> mobileVolume[cell] * retention(cell).mobileRange());
  }

  public boolean isCompressible() {
    return compressible;
  }

  /** Whether both densities and the porosity are positive at a pressure. */
  public boolean isPhysical(int cell, double pressure) {
    return !compressible
        || (fluids[0].isPhysical(pressure)
            && fluids[1].isPhysical(pressure)
            && rocks[material(cell)].isPhysical(pressure));
  }

  /**
   * M, the pore volume multiplier over a phase's formation volume factor. It is 1 at the reference
   * pressures.
   */
  public double storageMultiplier(int cell, int phase, double pressure) {
    return compressible
        ? fluids[phase].inverseFvf(pressure) * rocks[material(cell)].factor(pressure)
        : 1;
  }

  /** A phase's amount at an effective wetting saturation and a pressure. */
  public double amount(int cell, int phase, double se, double pressure) {
    double fraction = phase == TwoPhaseModel.WETTING ? se : 1 - se;
    double multiplier = storageMultiplier(cell, phase, pressure);
    return compressible
        ? multiplier * fraction + (multiplier - 1) * residual(cell, phase)
        : fraction;
  }

  /**
   * The inverse of {@link #amount}: the fraction of the mobile pores that an amount fills at a
   * pressure.
   */
  public double volumeFraction(int cell, int phase, double amount, double pressure) {
    double multiplier = storageMultiplier(cell, phase, pressure);
    return compressible ? (amount - (multiplier - 1) * residual(cell, phase)) / multiplier : amount;
  }

  /** The derivative of {@link #amount} by the pressure. */
  public double storageCoefficient(int cell, int phase, double se, double pressure) {
    if (!compressible) {
      return 0;
    }
    Compressibility rock = rocks[material(cell)];
    double derivative =
        fluids[phase].inverseFvfDerivative(pressure) * rock.factor(pressure)
            + fluids[phase].inverseFvf(pressure) * rock.derivative(pressure);
    double residual = residual(cell, phase);
    double volume = (phase == TwoPhaseModel.WETTING ? se : 1 - se) + residual;
    // The two terms of an absent phase cancel only up to rounding, which must not count as storage.
    return residual > 0 && volume < ROUNDING ? 0 : derivative * volume;
  }

  /** A phase's residual volume over the mobile one. */
  public double residual(int cell, int phase) {
    return residuals[2 * material(cell) + phase];
  }

  /** The mobile volume of an owned face's smaller cell. */
  public double smallerVolume(int face) {
    return Math.min(mobileVolume[domain.firstCell(face)], mobileVolume[domain.lastCell(face)]);
  }
}
