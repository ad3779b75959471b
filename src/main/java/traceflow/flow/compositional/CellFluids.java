package traceflow.flow.compositional;

import java.util.Arrays;
import java.util.stream.Stream;
import traceflow.comm.balancing.BalancedTasks.Rows;
import traceflow.fluid.Flash;
import traceflow.model.CompositionalModel;
import traceflow.model.PorousModel;
import traceflow.partition.StateVisitor;
import traceflow.physics.Retention;
import traceflow.physics.RockLaw;

/**
 * Flash results and phase properties, stored by entry. The entries are the rank's cells, then a
 * work entry for flashing another rank's cell, and then the fluid outside each open boundary face.
 *
 * <p>Phase 0 is water, or else the denser of two phases. A single phase is stored as both phases.
 * Its saturation is 1 as phase 0 if it is liquid-like, and otherwise as phase 1.
 */
public final class CellFluids {
  /**
   * Offsets within an entry. The properties from SATURATION to MOBILITY_DERIVATIVE have a value for
   * each phase. Four vectors of length n start at VECTORS: the overall concentrations, dp/dc, and
   * the mole fractions of phases 0 and 1.
   */
  private static final int PRESSURE_AT = 0;

  private static final int PHASE_COUNT = 1;
  private static final int MODULUS = 2;
  private static final int SATURATION = 3;
  private static final int MOLAR_DENSITY = 5;
  private static final int MASS_DENSITY = 7;
  private static final int MOBILITY = 9;
  private static final int MOBILITY_DERIVATIVE = 11;
  private static final int VECTORS = 13;

  /**
   * The smallest bulk modulus, relative to the pressure. That of a pure substance in two phases is
   * zero, and the pressure equation divides by it.
   */
  private static final double MIN_RELATIVE_MODULUS = 1e-6;

  /**
   * Above this mole fraction of one component, the density is almost discontinuous at the
   * saturation pressure.
   */
  private static final double NEARLY_PURE_FRACTION = 0.999;

  /** The number of components. */
  public final int n;

  /** Shared by all entries, so it holds the result of the most recent flash only. */
  final Flash flash;

  private final CompositionalModel model;
  private final Retention[] retentions;
  private final boolean hasCapillarity;

  /**
   * The index of each entry's material. It is a double so that it can be sent to another rank with
   * the other inputs of a flash.
   */
  private final double[] materials;

  private final int width;
  private final double[] values;
  private final double[] warmStarts;
  private final double[] state;

  private final RockLaw.Values law = new RockLaw.Values();

  CellFluids(CompositionalModel model, double[] materials) {
    this.model = model;
    this.materials = materials;
    retentions =
        model.materials().stream().map(PorousModel.Material::retention).toArray(Retention[]::new);
    hasCapillarity = model.hasCapillarity();
    n = model.names().size();
    flash = model.fluid().newFlash();
    width = VECTORS + 4 * n;
    values = new double[width * materials.length];
    warmStarts = new double[flash.warmStartLength() * materials.length];

    state = new double[n];
  }

  /**
   * Sets an entry by a PT flash, and returns whether that converged. Only the ratios of the n
   * amounts from {@code moles[at]} on matter.
   */
  public boolean setAtPressure(int entry, double pressure, double[] moles, int at) {
    System.arraycopy(moles, at, state, 0, n);
    values[entry * width + PHASE_COUNT] = 0;
    return flash.atPressure(pressure, state, warmStarts, entry * flash.warmStartLength())
        && storeFlash(entry, moles, at, true);
  }

  /**
   * Sets an entry by a VT flash of concentrations in mol/m3. Returns false if that fails, or if the
   * pressure is above the flash's range.
   */
  public boolean setAtVolume(int cell, double[] concentrations, int at) {
    System.arraycopy(concentrations, at, state, 0, n);
    values[cell * width + PHASE_COUNT] = 0;
    return flash.atVolume(state, warmStarts, cell * flash.warmStartLength())
        && flash.pressure() <= Flash.MAX_PRESSURE
        && storeFlash(cell, concentrations, at, false);
  }

  /**
   * The overall molar density of a composition at a pressure, in mol/m3, or NaN if the flash fails.
   * It updates the cell's warm start, but not its properties.
   */
  public double molarDensityAt(int cell, double pressure, double[] moles, int at) {
    System.arraycopy(moles, at, state, 0, n);
    return flash.atPressure(pressure, state, warmStarts, cell * flash.warmStartLength())
        ? sum(flash.overall(), 0, n)
        : Double.NaN;
  }

  String rangeName() {
    return model.fluid().rangeName();
  }

  public static double sum(double[] numbers, int from, int count) {
    double sum = 0;
    for (int k = from; k < from + count; k++) {
      sum += numbers[k];
    }
    return sum;
  }

  /**
   * Stores the last flash in an entry, with the mobilities. If {@code isScaled}, the given amounts
   * are scaled to the flash's molar density; otherwise they are concentrations already.
   */
  private boolean storeFlash(int entry, double[] given, int from, boolean isScaled) {
    int at = entry * width;
    boolean isTwoPhase = flash.phaseCount() == 2;
    double saturation = isTwoPhase ? flash.saturation(0) : flash.isLiquid() ? 1 : 0;
    Retention retention = retentions[(int) materials[entry]];
    double effective = retention.effective(saturation);
    retention.law().evaluate(effective, law);
    double perSaturation =
        isTwoPhase && effective > 0 && effective < 1 ? 1 / retention.mobileRange() : 0;
    double scale = isScaled ? sum(flash.overall(), 0, n) / sum(given, from, n) : 1;
    values[at + PRESSURE_AT] = flash.pressure();
    values[at + PHASE_COUNT] = flash.phaseCount();
    values[at + MODULUS] = flash.pressureDerivatives(state);
    System.arraycopy(state, 0, values, at + VECTORS + n, n);
    double fluidity = 0;
    for (int phase = 0; phase < 2; phase++) {
      double[] c = flash.concentrations(isTwoPhase ? phase : 0);
      double total = sum(c, 0, n);
      fluidity = isTwoPhase || phase == 0 ? 1 / flash.viscosity(phase) : fluidity;
      values[at + SATURATION + phase] = phase == 0 ? saturation : 1 - saturation;
      values[at + MOLAR_DENSITY + phase] = total;
      values[at + MASS_DENSITY + phase] = flash.density(isTwoPhase ? phase : 0);
      values[at + MOBILITY + phase] =
          fluidity * (phase == 0 ? law.wettingPermeability : law.nonwettingPermeability);
      values[at + MOBILITY_DERIVATIVE + phase] =
          fluidity
              * perSaturation
              * (phase == 0 ? law.wettingDerivative : law.nonwettingDerivative);
      double perTotal = 1 / total;
      for (int i = 0; i < n; i++) {
        values[at + VECTORS + (2 + phase) * n + i] = c[i] * perTotal;
      }
    }
    for (int i = 0; i < n; i++) {
      values[at + VECTORS + i] = scale * given[from + i];
    }
    return true;
  }

  /** The arrays that a flash of an entry reads, which another rank needs to do that flash. */
  Stream<Rows> inputs() {
    return Stream.of(new Rows(materials, 1), new Rows(warmStarts, flash.warmStartLength()));
  }

  /** The arrays that a flash of an entry writes. */
  Stream<Rows> outputs() {
    return Stream.of(new Rows(values, width), new Rows(warmStarts, flash.warmStartLength()));
  }

  void copyFrom(CellFluids other) {
    System.arraycopy(other.values, 0, values, 0, values.length);
    System.arraycopy(other.warmStarts, 0, warmStarts, 0, warmStarts.length);
  }

  void visit(StateVisitor visitor) {
    visitor.cells("equilibria", width, values);
    visitor.cells("flashes", flash.warmStartLength(), warmStarts);
  }

  public double pressure(int entry) {
    return values[entry * width + PRESSURE_AT];
  }

  /** False if the entry's last flash failed. */
  public boolean hasConverged(int entry) {
    return values[entry * width + PHASE_COUNT] > 0;
  }

  public boolean isTwoPhase(int entry) {
    return values[entry * width + PHASE_COUNT] == 2;
  }

  /** The inverse of the total compressibility, in Pa, with a small positive lower bound. */
  public double bulkModulus(int entry) {
    return Math.max(
        values[entry * width + MODULUS], MIN_RELATIVE_MODULUS * Math.abs(pressure(entry)));
  }

  /**
   * Whether the bulk modulus is above its lower bound, so that the pressure determines the density.
   * That is not so for a pure substance in two phases.
   */
  public boolean hasBulkModulus(int entry) {
    return values[entry * width + MODULUS] >= MIN_RELATIVE_MODULUS * Math.abs(pressure(entry));
  }

  /**
   * The partial molar volume of component i, (dp/dc_i) / K in m3/mol, where K is the bulk modulus.
   * Where K vanishes, it is the mixture's molar volume.
   */
  public double partialVolume(int entry, int i) {
    return hasBulkModulus(entry)
        ? pressureDerivative(entry, i) / bulkModulus(entry)
        : 1 / molarDensity(entry);
  }

  /**
   * Computes the volume that one mole of each phase of an entry takes up in a cell, from the cell's
   * partial molar volumes, in m3/mol.
   */
  public void phaseVolumes(int cell, int entry, double[] volumes) {
    if (!hasBulkModulus(cell)) {
      Arrays.fill(volumes, 1 / molarDensity(cell));
      return;
    }
    double denser = 0;
    double lighter = 0;
    for (int i = 0; i < n; i++) {
      denser += pressureDerivative(cell, i) * flashFraction(entry, 0, i);
      lighter += pressureDerivative(cell, i) * flashFraction(entry, 1, i);
    }
    double compressibility = 1 / values[cell * width + MODULUS];
    volumes[0] = compressibility * denser;
    volumes[1] = compressibility * lighter;
  }

  /** Water never counts: it is far from boiling, and a trace of gas can be a large volume. */
  public boolean isNearlyPure(double[] moles, int at) {
    double largest = 0;
    double total = 0;
    for (int i = 0; i < n; i++) {
      largest = moles[at + i] > largest ? moles[at + i] : largest;
      total += moles[at + i];
    }
    return !model.fluid().hasWater() && largest > NEARLY_PURE_FRACTION * total;
  }

  public double saturation(int entry, int phase) {
    return values[entry * width + SATURATION + phase];
  }

  public double molarDensity(int entry, int phase) {
    return values[entry * width + MOLAR_DENSITY + phase];
  }

  public double density(int entry, int phase) {
    return values[entry * width + MASS_DENSITY + phase];
  }

  /** The pressure of phase 1 less that of phase 0, in Pa. The flash is at the former. */
  public double capillaryPressure(int entry) {
    return hasCapillarity ? lawOf(entry).capillaryPressure : 0;
  }

  /** Its derivative with respect to the saturation of phase 0. */
  public double capillaryDerivative(int entry) {
    return hasCapillarity && isTwoPhase(entry)
        ? lawOf(entry).capillaryDerivative / retentions[(int) materials[entry]].mobileRange()
        : 0;
  }

  private RockLaw.Values lawOf(int entry) {
    Retention retention = retentions[(int) materials[entry]];
    retention.law().evaluate(retention.effective(saturation(entry, 0)), law);
    return law;
  }

  /**
   * The pressure as a case states it: that of phase 0 if it is mobile, and else that of phase 1.
   */
  public double statedPressure(int entry) {
    return pressure(entry) - (mobility(entry, 0) > 0 ? capillaryPressure(entry) : 0);
  }

  /** The phase mobility k_r / mu, in 1 / (Pa s). */
  public double mobility(int entry, int phase) {
    return values[entry * width + MOBILITY + phase];
  }

  /** The derivative of the phase mobility with respect to the saturation of phase 0. */
  public double mobilityDerivative(int entry, int phase) {
    return values[entry * width + MOBILITY_DERIVATIVE + phase];
  }

  /** The overall concentration of component i, in mol/m3. */
  public double concentration(int entry, int i) {
    return values[entry * width + VECTORS + i];
  }

  public double molarDensity(int entry) {
    return saturation(entry, 0) * molarDensity(entry, 0)
        + saturation(entry, 1) * molarDensity(entry, 1);
  }

  /** dp/dc_i at phase equilibrium, in Pa m3/mol. */
  public double pressureDerivative(int entry, int i) {
    return values[entry * width + VECTORS + n + i];
  }

  /**
   * The mole fraction of component i in a phase. It is exactly 0 if the entry lacks that component.
   */
  public double fraction(int entry, int phase, int i) {
    return concentration(entry, i) > 0 ? flashFraction(entry, phase, i) : 0;
  }

  /**
   * The mole fraction as the flash computed it. The flash keeps a tiny amount of an absent
   * component, so this is positive and gives a finite K-value.
   */
  public double flashFraction(int entry, int phase, int i) {
    return values[entry * width + VECTORS + (2 + phase) * n + i];
  }

  /** The phase's molar density times its mobility, in mol / (m3 Pa s). */
  public double molarMobility(int entry, int phase) {
    return molarDensity(entry, phase) * mobility(entry, phase);
  }

  public double molarMobility(int entry) {
    return molarMobility(entry, 0) + molarMobility(entry, 1);
  }

  /**
   * The phases' mass densities averaged by molar mobility, in kg/m3. It is the density in the
   * gravity term of the total molar flux.
   */
  public double flowingDensity(int entry) {
    return (molarMobility(entry, 0) * density(entry, 0)
            + molarMobility(entry, 1) * density(entry, 1))
        / molarMobility(entry);
  }
}
