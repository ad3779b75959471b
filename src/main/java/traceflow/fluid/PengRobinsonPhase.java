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

  /** C. {@link #evaluatePressure} sets it, and the next two fields. */
  double total;

  /** B. */
  double covolumeFraction;

  double pressure;

  /**
   * The chemical potentials, which are the gradient of the energy. {@link #evaluatePotentials} sets
   * them, and the energy.
   */
  final double[] potentials;

  double energy;

  /** dp/dc = H c. {@link #evaluatePressureDerivatives} sets it, and the bulk modulus. */
  final double[] pressureDerivatives;

  /** c . H c. */
  double bulkModulus;

  /** The Hessian H of the energy, which {@link #evaluateHessian} sets. */
  final EnergyHessian hessian;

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
    hessian = new EnergyHessian(mixture);
    pressureDerivatives = new double[n];
    attractionSums = new double[n];
  }

  /** Applies the mixing rules, which give A, B and C. */
  private void applyMixingRules() {
    mixture.multiplyAttractions(c, attractionSums);
    double moles = 0;
    double a = 0;
    double b = 0;
    for (int i = 0; i < n; i++) {
      moles += c[i];
      a += attractionSums[i] * c[i];
      b += mixture.covolumes[i] * c[i];
    }
    total = moles;
    attraction = a;
    covolumeFraction = b;
  }

  private static double f(double b) {
    // With u = 1 + x rounded, ln(u) / (u - 1) is ln(1 + x) / x to rounding error. Math.log1p is as
    // accurate, but is a call to native code.
    double inverse = 1 / (1 + (1 - SQRT2) * b);
    double u = 1 + 2 * SQRT2 * b * inverse;
    return u == 1 ? inverse : Math.log(u) * (inverse / (u - 1));
  }

  /**
   * Evaluates the pressure and the chemical potentials at c. Returns false if c is outside the
   * range of the equation.
   */
  boolean evaluate() {
    return evaluatePressure() && evaluatePotentials();
  }

  /** The first half of {@link #evaluate}, which needs no logarithm. */
  boolean evaluatePressure() {
    applyMixingRules();
    return findPressure();
  }

  private boolean findPressure() {
    double b = covolumeFraction;
    pressure = total / (1 - b) - attraction / (1 + b * (2 - b));
    return b > 0 && b < 1;
  }

  /** The second half of {@link #evaluate}. */
  boolean evaluatePotentials() {
    double b = covolumeFraction;
    f = f(b);
    dfdB = (1 / (1 + b * (2 - b)) - f) / b;
    double inverseFreeVolume = 1 / (1 - b);
    double covolumeFactor = total * inverseFreeVolume - attraction * dfdB;
    double sum = 0;
    for (int i = 0; i < n; i++) {
      potentials[i] =
          Math.log(c[i] * inverseFreeVolume)
              + covolumeFactor * mixture.covolumes[i]
              - 2 * f * attractionSums[i];
      sum += potentials[i] * c[i];
    }
    energy = sum - pressure;
    return Double.isFinite(energy);
  }

  /** It needs {@link #evaluatePressure} at the same c first. */
  void evaluatePressureDerivatives() {
    double b = covolumeFraction;
    double inverse = 1 / (1 + b * (2 - b));
    double inverseFreeVolume = 1 / (1 - b);
    double dpdB =
        total * inverseFreeVolume * inverseFreeVolume
            + 2 * (1 - b) * attraction * inverse * inverse;
    for (int i = 0; i < n; i++) {
      pressureDerivatives[i] =
          inverseFreeVolume + dpdB * mixture.covolumes[i] - 2 * inverse * attractionSums[i];
    }
    bulkModulus = total * inverseFreeVolume + dpdB * b - 2 * inverse * attraction;
  }

  /**
   * Evaluates the Hessian and the pressure's derivatives. It needs {@link #evaluate} at the same c
   * first.
   */
  void evaluateHessian() {
    evaluatePressureDerivatives();
    double b = covolumeFraction;
    double inverse = 1 / (1 + b * (2 - b));
    double d2fdB2 = (-2 * (1 - b) * inverse * inverse - 2 * dfdB) / b;
    double inverseFreeVolume = 1 / (1 - b);
    double halfSquare = (total * inverseFreeVolume * inverseFreeVolume - attraction * d2fdB2) / 2;
    for (int i = 0; i < n; i++) {
      hessian.diagonal[i] = 1 / c[i];
      hessian.covolumeFactors[i] =
          inverseFreeVolume - 2 * dfdB * attractionSums[i] + halfSquare * mixture.covolumes[i];
    }
    hessian.attractionFactor = 2 * f;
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
   * does the work of {@link #evaluatePressure}.
   */
  boolean scaleToPressure(double targetPressure, Root root) {
    applyMixingRules();
    double p = targetPressure * covolumeFraction / total;
    double a = attraction / (covolumeFraction * total);
    double b = solveCubic(p, a, root == Root.VAPOUR ? 0 : 1);
    if (root == Root.STABLE && mayHaveOtherRoots(p, a, b)) {
      double vapour = solveCubic(p, a, 0);
      b = gibbs(p, a, b) < gibbs(p, a, vapour) ? b : vapour;
    }
    double factor = b / covolumeFraction;
    for (int i = 0; i < n; i++) {
      c[i] *= factor;
      attractionSums[i] *= factor;
    }
    total *= factor;
    attraction *= factor * factor;
    covolumeFraction = b;
    return findPressure();
  }

  /**
   * Dividing the cubic by (B - b) leaves a quadratic that is positive at 0 and 1. It can have roots
   * between them only if it has its minimum there, and that is not clearly positive.
   */
  private static boolean mayHaveOtherRoots(double p, double a, double b) {
    double second = a - 1 - p;
    double first = 2 - a + 3 * p + second * b;
    return first < 0 && -first < 2 * second && first * first * b > 3.99 * second * p;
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
