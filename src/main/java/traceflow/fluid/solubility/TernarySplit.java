package traceflow.fluid.solubility;

import static traceflow.fluid.solubility.ComponentTables.FRACTION;
import static traceflow.fluid.solubility.ComponentTables.VOLUME;

/**
 * The closed-form split of Goudarzi, Mathias and Gluyas (2016), in mole fractions, and its
 * differentials. Let gas g beside water alone have the fractions x_g in the aqueous phase and y_g
 * in the gas. In the ternary mixture it has A_g x_g and A_g y_g, where the weights A_g sum to 1.
 * With L and G moles in the phases, its moles are c_g = A_g (L x_g + G y_g).
 */
final class TernarySplit {
  /** The moles of each component, which the caller sets. */
  final double[] feed;

  /** By phase, as are the next two. */
  final double[] moles = new double[2];

  final double[] molarVolumes = new double[2];
  final double[][] fractions;

  /** The changes of those three in the last {@link #vary}. */
  final double[] moleChanges = new double[2];

  final double[] molarVolumeChanges = new double[2];
  final double[][] fractionChanges;

  /** The phases from the first to the last are present. */
  int first;

  int last;

  /** Of the feed, in m3. */
  double volume;

  private final int water;
  private final int[] gases;
  private final double[][] values;
  private final double[][] slopes;
  private final double[] weights;

  /** By gas, 1 / (L x_g + G y_g). */
  private final double[] perTieLine;

  /** What the last {@link #vary} does to the sum of the weights, and to the volume. */
  private double weightChange;

  private double volumeChange;

  /** The derivatives of those two with respect to G and to the pressure. */
  private double weightByGas;

  private double volumeByGas;
  private double weightByPressure;
  private double volumeByPressure;

  TernarySplit(SolubilityFluid fluid, ComponentProperties properties) {
    water = fluid.water();
    gases = fluid.gases;
    values = properties.values;
    slopes = properties.slopes;
    feed = new double[values.length];
    weights = feed.clone();
    perTieLine = feed.clone();
    fractions = new double[2][feed.length];
    fractionChanges = new double[2][feed.length];
  }

  /** Splits the feed, which has this many moles, at the pressure of the properties. */
  void split(double total) {
    double gas = gasMoles(total);
    first = gas < total ? 0 : 1;
    last = gas > 0 ? 1 : 0;
    if (first == last) {
      moles[first] = total;
      for (int i = 0; i < feed.length; i++) {
        fractions[first][i] = feed[i] / total;
      }
    } else {
      moles[0] = total - gas;
      moles[1] = gas;
      fractions[0][water] = 0;
      fractions[1][water] = 0;
      for (int g : gases) {
        perTieLine[g] = 1 / (moles[0] * values[g][FRACTION] + gas * values[g][FRACTION + 1]);
        weights[g] = feed[g] * perTieLine[g];
        for (int phase = 0; phase < 2; phase++) {
          fractions[phase][g] = weights[g] * values[g][FRACTION + phase];
          fractions[phase][water] += weights[g] * (1 - values[g][FRACTION + phase]);
        }
      }
    }
    volume = 0;
    for (int phase = first; phase <= last; phase++) {
      double sum = 0;
      for (int i = 0; i < feed.length; i++) {
        sum += fractions[phase][i] * values[i][VOLUME + phase];
      }
      molarVolumes[phase] = sum;
      volume += moles[phase] * sum;
    }
  }

  /**
   * G, which is outside 0 to the total for a single phase. A gas alone would give G_g = (c_g -
   * total x_g) / (y_g - x_g). Two give the greater root of (G - G_1) (G - G_2) = u_1 u_2, with u_g
   * = c_g / (y_g - x_g). This is the paper's quadratic, in a form that a trace does not spoil.
   */
  private double gasMoles(double total) {
    if (values[gases[0]][FRACTION + 1] == 0) {
      return total;
    }
    double greatest = Double.NEGATIVE_INFINITY;
    double gap = 0;
    double product = 1;
    for (int g : gases) {
      double perLength = 1 / (values[g][FRACTION + 1] - values[g][FRACTION]);
      double alone = (feed[g] - total * values[g][FRACTION]) * perLength;
      gap = Math.abs(alone - greatest);
      greatest = Math.max(greatest, alone);
      product *= feed[g] * perLength;
    }
    return gases.length == 1
        ? greatest
        : greatest + 2 * product / (gap + Math.sqrt(gap * gap + 4 * product));
  }

  /** Returns the derivative of the volume with respect to the pressure, after a split. */
  double linearize() {
    if (first == last) {
      volumeByPressure = 0;
      for (int i = 0; i < feed.length; i++) {
        volumeByPressure += feed[i] * slopes[i][VOLUME + first];
      }
      return volumeByPressure;
    }
    vary(-1, 1, 0);
    weightByGas = weightChange;
    volumeByGas = volumeChange;
    vary(-1, 0, 1);
    weightByPressure = weightChange;
    volumeByPressure = volumeChange;
    return determinant() / weightByGas;
  }

  private double determinant() {
    return weightByGas * volumeByPressure - weightByPressure * volumeByGas;
  }

  /**
   * After {@link #linearize}, finds what a mole of a component does at a fixed volume: to the
   * pressure in {@code changes[0]}, and with two phases to G in {@code changes[1]}.
   */
  void respond(int component, double[] changes) {
    if (first == last) {
      changes[0] = -values[component][VOLUME + first] / volumeByPressure;
      return;
    }
    vary(component, 0, 0);
    double inverse = 1 / determinant();
    changes[0] = (weightChange * volumeByGas - volumeChange * weightByGas) * inverse;
    changes[1] = (volumeChange * weightByPressure - weightChange * volumeByPressure) * inverse;
  }

  /** The differential of two phases, for a mole of a component (or -1), and changes of G and p. */
  void vary(int component, double gas, double pressure) {
    moleChanges[0] = (component < 0 ? 0 : 1) - gas;
    moleChanges[1] = gas;
    fractionChanges[0][water] = 0;
    fractionChanges[1][water] = 0;
    weightChange = 0;
    for (int g : gases) {
      double tieLine =
          moleChanges[0] * values[g][FRACTION]
              + gas * values[g][FRACTION + 1]
              + pressure * (moles[0] * slopes[g][FRACTION] + moles[1] * slopes[g][FRACTION + 1]);
      double change = ((g == component ? 1 : 0) - weights[g] * tieLine) * perTieLine[g];
      weightChange += change;
      for (int phase = 0; phase < 2; phase++) {
        fractionChanges[phase][g] =
            change * values[g][FRACTION + phase]
                + weights[g] * slopes[g][FRACTION + phase] * pressure;
        fractionChanges[phase][water] -= fractionChanges[phase][g];
      }
    }
    volumeChange = 0;
    for (int phase = 0; phase < 2; phase++) {
      double sum = 0;
      for (int i = 0; i < feed.length; i++) {
        sum +=
            fractionChanges[phase][i] * values[i][VOLUME + phase]
                + fractions[phase][i] * slopes[i][VOLUME + phase] * pressure;
      }
      molarVolumeChanges[phase] = sum;
      volumeChange += moleChanges[phase] * molarVolumes[phase] + moles[phase] * sum;
    }
  }
}
