package traceflow.flow.compositional;

import java.util.stream.Stream;
import traceflow.comm.balancing.BalancedTasks.Rows;
import traceflow.fluid.Flash;
import traceflow.model.CompositionalModel;
import traceflow.model.PorousModel;
import traceflow.partition.StateVisitor;
import traceflow.physics.Retention;
import traceflow.physics.RockLaw;

/**
 * The fluid in each of a rank's cells, then in a guest cell of another rank, and then outside each
 * of its open faces. Phase 0 is the denser of two. A single phase stands in both places, and has
 * all the volume in the one that its density suggests.
 */
public final class CellFluids {
  /**
   * An entry's numbers, each of the last five for both phases; then the overall concentrations,
   * dp/dc, and both phases' fractions.
   */
  private static final int PRESSURE_AT = 0;

  private static final int PHASE_COUNT = 1;
  private static final int MODULUS = 2;
  private static final int SATURATION = 3;
  private static final int MOLAR_DENSITY = 5;
  private static final int MASS_DENSITY = 7;
  private static final int MOBILITY = 9;
  private static final int MOBILITY_SLOPE = 11;
  private static final int LISTS = 13;

  /** Below this modulus over its pressure, a fluid is a pure substance in two phases. */
  private static final double SOFT = 1e-6;

  /** With more than this share of one component, the density all but jumps at one pressure. */
  private static final double PURE = 0.999;

  public final int n;

  /** It holds the last entry that was set. */
  final Flash flash;

  private final CompositionalModel model;
  private final Retention[] retentions;

  /** By entry: its rock, as a number that can travel with it. */
  private final double[] materials;

  private final int width;
  private final double[] values;
  private final double[] memory;
  private final double[] state;

  private final RockLaw.Values law = new RockLaw.Values();

  CellFluids(CompositionalModel model, double[] materials) {
    this.model = model;
    this.materials = materials;
    retentions =
        model.materials().stream().map(PorousModel.Material::retention).toArray(Retention[]::new);
    n = model.names().size();
    flash = new Flash(model.mixture());
    width = LISTS + 4 * n;
    values = new double[width * materials.length];
    memory = new double[flash.warmStartLength() * materials.length];

    state = new double[n];
  }

  /** Sets an entry from moles in any amount. False if the flash fails. */
  public boolean setAtPressure(int entry, double pressure, double[] moles, int at) {
    System.arraycopy(moles, at, state, 0, n);
    values[entry * width + PHASE_COUNT] = 0;
    return flash.atPressure(pressure, state, memory, entry * flash.warmStartLength())
        && take(entry, moles, at, true);
  }

  /** The same from concentrations. */
  public boolean setAtVolume(int cell, double[] concentrations, int at) {
    System.arraycopy(concentrations, at, state, 0, n);
    values[cell * width + PHASE_COUNT] = 0;
    return flash.atVolume(state, memory, cell * flash.warmStartLength())
        && flash.pressure() <= Flash.MAX_PRESSURE
        && take(cell, concentrations, at, false);
  }

  /**
   * The moles in a m3 that a cell would hold at a pressure, without changing its entry; NaN if the
   * flash fails.
   */
  public double molarDensityAt(int cell, double pressure, double[] moles, int at) {
    System.arraycopy(moles, at, state, 0, n);
    return flash.atPressure(pressure, state, memory, cell * flash.warmStartLength())
        ? sum(flash.overall(), 0, n)
        : Double.NaN;
  }

  public static double sum(double[] numbers, int from, int count) {
    double sum = 0;
    for (int k = from; k < from + count; k++) {
      sum += numbers[k];
    }
    return sum;
  }

  private boolean take(int entry, double[] given, int from, boolean isScaled) {
    int at = entry * width;
    boolean isSplit = flash.phaseCount() == 2;
    double saturation =
        isSplit ? flash.saturation(0) : model.mixture().isLiquid(flash.concentrations(0)) ? 1 : 0;
    Retention retention = retentions[(int) materials[entry]];
    double effective = retention.effective(saturation);
    retention.law().evaluate(effective, law);
    double perSaturation =
        isSplit && effective > 0 && effective < 1 ? 1 / retention.mobileRange() : 0;
    double scale = isScaled ? sum(flash.overall(), 0, n) / sum(given, from, n) : 1;
    values[at + PRESSURE_AT] = flash.pressure();
    values[at + PHASE_COUNT] = flash.phaseCount();
    values[at + MODULUS] = flash.pressureDerivatives(state);
    System.arraycopy(state, 0, values, at + LISTS + n, n);
    double fluidity = 0;
    for (int phase = 0; phase < 2; phase++) {
      double[] c = flash.concentrations(isSplit ? phase : 0);
      double total = sum(c, 0, n);
      fluidity = isSplit || phase == 0 ? 1 / flash.viscosity(phase) : fluidity;
      values[at + SATURATION + phase] = phase == 0 ? saturation : 1 - saturation;
      values[at + MOLAR_DENSITY + phase] = total;
      values[at + MASS_DENSITY + phase] = model.mixture().density(c);
      values[at + MOBILITY + phase] =
          fluidity * (phase == 0 ? law.wettingPermeability : law.nonwettingPermeability);
      values[at + MOBILITY_SLOPE + phase] =
          fluidity
              * perSaturation
              * (phase == 0 ? law.wettingDerivative : law.nonwettingDerivative);
      for (int i = 0; i < n; i++) {
        values[at + LISTS + (2 + phase) * n + i] = c[i] / total;
      }
    }
    for (int i = 0; i < n; i++) {
      values[at + LISTS + i] = scale * given[from + i];
    }
    return true;
  }

  /** What setting an entry reads besides its arguments. */
  Stream<Rows> inputs() {
    return Stream.of(new Rows(materials, 1), new Rows(memory, flash.warmStartLength()));
  }

  /** What it changes. */
  Stream<Rows> outputs() {
    return Stream.of(new Rows(values, width), new Rows(memory, flash.warmStartLength()));
  }

  void copyFrom(CellFluids other) {
    System.arraycopy(other.values, 0, values, 0, values.length);
    System.arraycopy(other.memory, 0, memory, 0, memory.length);
  }

  void visit(StateVisitor visitor) {
    visitor.cells("equilibria", width, values);
    visitor.cells("flashes", flash.warmStartLength(), memory);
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

  /** One over the compressibility, in Pa, but never quite 0. */
  public double bulkModulus(int entry) {
    return Math.max(values[entry * width + MODULUS], SOFT * Math.abs(pressure(entry)));
  }

  /** Whether the pressure follows the density. */
  public boolean hasBulkModulus(int entry) {
    return values[entry * width + MODULUS] == bulkModulus(entry);
  }

  /** What a mole of a component adds to the volume, at the same pressure. */
  public double partialVolume(int entry, int i) {
    return hasBulkModulus(entry)
        ? pressureDerivative(entry, i) / bulkModulus(entry)
        : 1 / molarDensity(entry);
  }

  public boolean isNearlyPure(double[] moles, int at) {
    double most = 0;
    for (int i = 0; i < n; i++) {
      most = Math.max(most, moles[at + i]);
    }
    return most > PURE * sum(moles, at, n);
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

  /** lambda, in 1 / (Pa s). */
  public double mobility(int entry, int phase) {
    return values[entry * width + MOBILITY + phase];
  }

  /** By the denser phase's saturation. */
  public double mobilityDerivative(int entry, int phase) {
    return values[entry * width + MOBILITY_SLOPE + phase];
  }

  /** Overall, in mol/m3. */
  public double concentration(int entry, int i) {
    return values[entry * width + LISTS + i];
  }

  public double molarDensity(int entry) {
    return sum(values, entry * width + LISTS, n);
  }

  public double pressureDerivative(int entry, int i) {
    return values[entry * width + LISTS + n + i];
  }

  /** A phase's mole fraction. The flash's trace of an absent component is none. */
  public double fraction(int entry, int phase, int i) {
    return concentration(entry, i) > 0 ? tracedFraction(entry, phase, i) : 0;
  }

  public double tracedFraction(int entry, int phase, int i) {
    return values[entry * width + LISTS + (2 + phase) * n + i];
  }

  public double molarMobility(int entry, int phase) {
    return molarDensity(entry, phase) * mobility(entry, phase);
  }

  public double molarMobility(int entry) {
    return molarMobility(entry, 0) + molarMobility(entry, 1);
  }

  /** The density that drives the total molar flux. */
  public double flowingDensity(int entry) {
    return (molarMobility(entry, 0) * density(entry, 0)
            + molarMobility(entry, 1) * density(entry, 1))
        / molarMobility(entry);
  }
}
