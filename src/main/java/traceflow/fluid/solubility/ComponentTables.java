package traceflow.fluid.solubility;

import java.util.ArrayList;
import java.util.List;
import traceflow.fluid.Flash;

/** Tabulates one component's properties, and names the columns. Phase 0 is aqueous and 1 gas. */
final class ComponentTables {
  /** Plus a phase: the component's molar volume in it, in m3/mol. */
  static final int VOLUME = 0;

  /** The component's viscosity as a gas, in Pa s. */
  static final int GAS_VISCOSITY = 2;

  /** In water's table only, in Pa s. */
  static final int AQUEOUS_VISCOSITY = 3;

  /** In a gas's table only, and plus a phase: its mole fraction there beside water alone. */
  static final int FRACTION = 3;

  /** The correlations are evaluated up to here, in Pa. Some turn back at higher pressures. */
  private static final double TOP = 1e8;

  /** The relative change of pressure or density between rows. */
  private static final double STEP = 0.01;

  private ComponentTables() {}

  static PressureTable of(Brine brine) {
    List<double[]> rows = new ArrayList<>();
    for (double p = brine.vapourPressure; p < TOP; p *= 1 + STEP) {
      rows.add(
          new double[] {
            p - brine.vapourPressure,
            brine.volume(p),
            brine.vapourVolume(p),
            brine.vapourViscosity(),
            brine.viscosity(p)
          });
    }
    return extended(rows);
  }

  /**
   * Steps through the densities, since the pressure is explicit in them. The saturated liquid has
   * its vapour's pressure and gets no row, so the gas condenses over the next step.
   */
  static PressureTable of(Gas gas, Brine brine) {
    double density = gas.isotherm().diluteDensity(brine.vapourPressure);
    List<double[]> rows = new ArrayList<>();
    double[] last = {0, gas.dissolvedVolume(), 1 / density, gas.viscosity(density), 0, 0};
    rows.add(last);
    while (last[0] < TOP) {
      density = nextDensity(gas, density);
      double pressure = gas.isotherm().pressure(density);
      if (pressure > (last[0] + brine.vapourPressure) * (1 + STEP / 10)) {
        double ratio = gas.waterRatio(pressure, density);
        double dissolved = 0;
        for (int k = 0; k < 4; k++) {
          double molality = gas.molality(pressure, density, 1 - ratio * (1 - dissolved));
          dissolved = molality / (molality + 1 / Brine.WATER_MOLAR_MASS);
        }
        // Gas that left the water as the pressure rose would make the volume rise too.
        dissolved = Math.max(dissolved, last[1 + FRACTION]);
        last =
            new double[] {
              pressure - brine.vapourPressure,
              gas.dissolvedVolume(),
              1 / density,
              gas.viscosity(density),
              dissolved,
              1 - ratio * (1 - dissolved)
            };
        rows.add(last);
      }
    }
    return extended(rows);
  }

  private static double nextDensity(Gas gas, double density) {
    HelmholtzIsotherm isotherm = gas.isotherm();
    double stiffness =
        (isotherm.pressure(density * (1 + 1e-6)) / isotherm.pressure(density) - 1) / 1e-6;
    double next = density * (1 + STEP / Math.max(1, stiffness));
    double[] saturated = gas.saturatedDensities();
    if (saturated.length == 0 || next < saturated[0] || density >= saturated[1]) {
      return next;
    }
    return saturated[density < saturated[0] ? 0 : 1];
  }

  /** The pressures in Pa between which a gas's table condenses, or none. */
  static double[] condensation(Gas gas) {
    double[] densities = gas.saturatedDensities();
    if (densities.length == 0) {
      return densities;
    }
    double start = gas.isotherm().pressure(densities[0]);
    double end = gas.isotherm().pressure(nextDensity(gas, densities[1]));
    // Near the critical point, a step of the density may gain too little pressure for a row.
    return new double[] {start, Math.max(end, start * (1 + STEP))};
  }

  /** Continues each volume as a power of the excess pressure, and holds the other columns. */
  private static PressureTable extended(List<double[]> rows) {
    double[] last = rows.get(rows.size() - 1);
    double[] before = rows.get(rows.size() - 2);
    for (double excess = last[0]; excess < Flash.MAX_PRESSURE; ) {
      excess *= 1 + 10 * STEP;
      double[] row = last.clone();
      row[0] = excess;
      double exponent = Math.log(excess / last[0]) / Math.log(last[0] / before[0]);
      for (int k = 1 + VOLUME; k < 1 + GAS_VISCOSITY; k++) {
        row[k] *= Math.pow(last[k] / before[k], exponent);
      }
      rows.add(row);
    }
    return new PressureTable(rows);
  }

  /**
   * Holds a table's values at one pressure, but for a compressibility of both volumes, in 1/Pa. The
   * new table's argument is the pressure itself.
   */
  static PressureTable held(double[] values, double pressure, double compressibility) {
    List<double[]> rows = new ArrayList<>();
    for (int k = 0; k <= 1000; k++) {
      double[] row = new double[values.length + 1];
      row[0] = Flash.MAX_PRESSURE * k / 1000;
      System.arraycopy(values, 0, row, 1, values.length);
      for (int phase = 0; phase < 2; phase++) {
        row[1 + VOLUME + phase] *= Math.exp(-compressibility * (row[0] - pressure));
      }
      rows.add(row);
    }
    return new PressureTable(rows);
  }
}
