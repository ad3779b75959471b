package traceflow.physics;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A table of B and mu, as in Eclipse's PVDO and PVDG. 1 / B and 1 / (B mu) are linear between its
 * rows, and continue so beyond its ends.
 */
public final class PvtTable implements Pvt {
  private final double[] pressures;
  private final double typicalViscosity;
  private final boolean hasConstantViscosity;

  /** By row: 1 / B and 1 / (B mu), each with its derivative up to the next row. */
  private final double[] inverseFvfs;

  private final double[] inverseFvfSlopes;
  private final double[] mobilities;
  private final double[] mobilitySlopes;

  /** It needs two rows or more, with rising pressures. The units are SI. */
  public PvtTable(double[] pressures, double[] fvfs, double[] viscosities) {
    this.pressures = pressures;
    typicalViscosity = viscosities[viscosities.length / 2];
    hasConstantViscosity =
        Arrays.stream(viscosities).allMatch(viscosity -> viscosity == typicalViscosity);
    inverseFvfs = Arrays.stream(fvfs).map(fvf -> 1 / fvf).toArray();
    mobilities =
        IntStream.range(0, fvfs.length)
            .mapToDouble(row -> inverseFvfs[row] / viscosities[row])
            .toArray();
    inverseFvfSlopes = slopes(inverseFvfs);
    mobilitySlopes = slopes(mobilities);
  }

  private double[] slopes(double[] values) {
    return IntStream.range(1, values.length)
        .mapToDouble(row -> (values[row] - values[row - 1]) / (pressures[row] - pressures[row - 1]))
        .toArray();
  }

  /** The row at which a pressure's interval starts. */
  private int row(double pressure) {
    int low = 0;
    for (int high = pressures.length - 1; high - low > 1; ) {
      int middle = (low + high) >>> 1;
      if (pressure < pressures[middle]) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return low;
  }

  private double inverseFvf(int row, double pressure) {
    return inverseFvfs[row] + inverseFvfSlopes[row] * (pressure - pressures[row]);
  }

  private double mobility(int row, double pressure) {
    return mobilities[row] + mobilitySlopes[row] * (pressure - pressures[row]);
  }

  @Override
  public double inverseFvf(double pressure) {
    return inverseFvf(row(pressure), pressure);
  }

  @Override
  public double inverseFvfDerivative(double pressure) {
    return inverseFvfSlopes[row(pressure)];
  }

  @Override
  public double fluidity(double pressure) {
    int row = row(pressure);
    return hasConstantViscosity
        ? 1 / typicalViscosity
        : mobility(row, pressure) / inverseFvf(row, pressure);
  }

  @Override
  public double fluidityDerivative(double pressure) {
    int row = row(pressure);
    return hasConstantViscosity
        ? 0
        : (mobilitySlopes[row] - fluidity(pressure) * inverseFvfSlopes[row])
            / inverseFvf(row, pressure);
  }

  @Override
  public double typicalViscosity() {
    return typicalViscosity;
  }

  @Override
  public boolean isCompressible() {
    return Arrays.stream(inverseFvfSlopes).anyMatch(slope -> slope != 0);
  }

  @Override
  public boolean hasConstantViscosity() {
    return hasConstantViscosity;
  }

  @Override
  public boolean isPhysical(double pressure) {
    int row = row(pressure);
    return inverseFvf(row, pressure) > 0 && mobility(row, pressure) > 0;
  }
}
