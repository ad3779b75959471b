package traceflow.fluid;

/**
 * One phase under the Peng-Robinson equation of state, at the concentrations c. With C = sum c_i, B
 * = sum b_i c_i and A = sum a_ij c_i c_j / (R T), its Helmholtz energy density and pressure over R
 * T are:
 *
 * <pre>
 * energy   = sum c_i (ln c_i - 1) - C ln(1 - B) - A f(B)
 * f(B)     = ln((1 + (1 + sqrt 2) B) / (1 + (1 - sqrt 2) B)) / (2 sqrt 2 B)
 * pressure = C / (1 - B) - A / (1 + 2 B - B^2)
 * </pre>
 */
final class PengRobinsonPhase {
  private static final double SQRT2 = Math.sqrt(2);

  final double[] c;

  /**
   * The chemical potentials, which are the gradient of the energy. {@link #evaluate} sets them, and
   * the next four fields.
   */
  final double[] potentials;

  /** C. */
  double total;

  /** B. */
  double covolumeFraction;

  double pressure;
  double energy;

  /** The Hessian H of the energy. {@link #evaluateHessian} sets it, and the next two fields. */
  final double[] hessian;

  /** dp/dc = H c. */
  final double[] pressureDerivatives;

  /** c . H c. */
  double bulkModulus;

  private final Mixture mixture;
  private final int n;

  /** The sums over j of a_ij c_j / (R T), which are half the gradient of A. */
  private final double[] attractionSums;

  private double attraction;
  private double f;
  private double dfdB;

  PengRobinsonPhase(Mixture mixture) {
    this.mixture = mixture;
    n = mixture.n;
    c = new double[n];
    potentials = new double[n];
    hessian = new double[n * n];
    pressureDerivatives = new double[n];
    attractionSums = new double[n];
  }

  /** Applies the mixing rules, which give A, B and C. */
  private void applyMixingRules() {
    total = 0;
    attraction = 0;
    covolumeFraction = Mixture.dot(mixture.covolumes, c);
    for (int i = 0; i < n; i++) {
      double attractionSum = 0;
      for (int j = 0; j < n; j++) {
        attractionSum += mixture.attractions[i * n + j] * c[j];
      }
      attractionSums[i] = attractionSum;
      total += c[i];
      attraction += attractionSum * c[i];
    }
  }

  private static double f(double b) {
    return Math.log1p(2 * SQRT2 * b / (1 + (1 - SQRT2) * b)) / (2 * SQRT2 * b);
  }

  /**
   * Evaluates the energy, pressure and chemical potentials at c. Returns false if c is outside the
   * range of the equation.
   */
  boolean evaluate() {
    applyMixingRules();
    double b = covolumeFraction;
    if (!(b > 0 && b < 1)) {
      return false;
    }
    double inverse = 1 / (1 + b * (2 - b));
    f = f(b);
    dfdB = (inverse - f) / b;
    double repulsion = -Math.log(1 - b);
    double covolumeFactor = total / (1 - b) - attraction * dfdB;
    pressure = total / (1 - b) - attraction * inverse;
    for (int i = 0; i < n; i++) {
      potentials[i] =
          Math.log(c[i])
              + repulsion
              + covolumeFactor * mixture.covolumes[i]
              - 2 * f * attractionSums[i];
    }
    energy = Mixture.dot(potentials, c) - pressure;
    return Double.isFinite(energy);
  }

  /** Evaluates the second derivatives. It needs {@link #evaluate} at the same c first. */
  void evaluateHessian() {
    double b = covolumeFraction;
    double inverse = 1 / (1 + b * (2 - b));
    double d2fdB2 = (-2 * (1 - b) * inverse * inverse - 2 * dfdB) / b;
    double inverseFreeVolume = 1 / (1 - b);
    double square = total * inverseFreeVolume * inverseFreeVolume - attraction * d2fdB2;
    double[] covolumes = mixture.covolumes;
    bulkModulus = 0;
    for (int i = 0; i < n; i++) {
      double covolumeFactor =
          inverseFreeVolume - 2 * dfdB * attractionSums[i] + square * covolumes[i];
      double derivative = 1;
      for (int j = 0; j < n; j++) {
        double entry =
            covolumeFactor * covolumes[j]
                + covolumes[i] * (inverseFreeVolume - 2 * dfdB * attractionSums[j])
                - 2 * f * mixture.attractions[i * n + j];
        hessian[i * n + j] = entry;
        derivative += entry * c[j];
      }
      hessian[i * n + i] += 1 / c[i];
      pressureDerivatives[i] = derivative;
      bulkModulus += derivative * c[i];
    }
  }

  /**
   * Which root of the cubic to take where it has three. The stable one has the lower Gibbs energy.
   */
  enum Root {
    LIQUID,
    VAPOUR,
    STABLE
  }

  /**
   * Scales c, at fixed composition, so that the phase has the given pressure over R T, and then
   * calls {@link #evaluate}.
   */
  boolean scaleToPressure(double targetPressure, Root root) {
    applyMixingRules();
    double p = targetPressure * covolumeFraction / total;
    double a = attraction / (covolumeFraction * total);
    double liquid = root == Root.VAPOUR ? 0 : solveCubic(p, a, 1);
    double vapour = root == Root.LIQUID ? 0 : solveCubic(p, a, 0);
    boolean isLiquid =
        root == Root.STABLE ? gibbs(p, a, liquid) < gibbs(p, a, vapour) : root == Root.LIQUID;
    double factor = (isLiquid ? liquid : vapour) / covolumeFraction;
    for (int i = 0; i < n; i++) {
      c[i] *= factor;
    }
    return evaluate();
  }

  /** The molar Gibbs energy over R T at B = b, without the terms that are equal for all roots. */
  private static double gibbs(double p, double a, double b) {
    return Math.log(b / (1 - b)) - a * b * f(b) + p / b;
  }

  /**
   * Solves the dimensionless equation of state b / (1 - b) - a b^2 / (1 + 2 b - b^2) = p for b = B.
   * Newton's method on the cubic starts from 1 for the liquid root, or from 0 for the vapour root.
   * A step that would leave the bracket is replaced by bisection.
   */
  private static double solveCubic(double p, double a, double start) {
    double third = a - 1 - p;
    double second = 2 - a + 3 * p;
    double first = 1 - p;
    double low = 0;
    double high = 1;
    double b = start;
    for (int iteration = 0; iteration < 200; iteration++) {
      double value = ((third * b + second) * b + first) * b - p;
      low = value < 0 ? b : low;
      high = value < 0 ? high : b;
      double next = b - value / ((3 * third * b + 2 * second) * b + first);
      if (Math.abs(next - b) <= 1e-15 * b || high - low <= 1e-15 * b) {
        break;
      }
      b = low < next && next < high ? next : (low + high) / 2;
    }
    return b;
  }
}
