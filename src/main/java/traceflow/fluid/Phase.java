package traceflow.fluid;

/**
 * The Peng-Robinson equation at one set of concentrations c. With C = sum c_i, B = sum b_i c_i and
 * A = sum a_ij c_i c_j:
 *
 * <pre>
 * energy   = sum c_i (ln c_i - 1) - C ln(1 - B) - A f(B),     f = ln((1 + (1 + sqrt 2) B) / (1 + (1 - sqrt 2) B)) / (2 sqrt 2 B)
 * pressure = C / (1 - B) - A / (1 + 2 B - B^2)
 * </pre>
 */
final class Phase {
  private static final double SQRT2 = Math.sqrt(2);

  final double[] c;

  /** The results of {@link #evaluate}; the potentials are the energy's gradient. */
  final double[] potentials;

  double total;
  double packing;
  double pressure;
  double energy;

  /**
   * The results of {@link #curve}: the energy's Hessian H, the pressure's gradient H c, and c H c.
   */
  final double[] hessian;

  final double[] slopes;
  double stiffness;

  private final Mixture mixture;
  private final int n;

  /** Half the gradient of A. */
  private final double[] pulls;

  private double attraction;
  private double f;
  private double fSlope;

  Phase(Mixture mixture) {
    this.mixture = mixture;
    n = mixture.n;
    c = new double[n];
    potentials = new double[n];
    hessian = new double[n * n];
    slopes = new double[n];
    pulls = new double[n];
  }

  private void mix() {
    total = 0;
    attraction = 0;
    packing = Mixture.dot(mixture.covolumes, c);
    for (int i = 0; i < n; i++) {
      double pull = 0;
      for (int j = 0; j < n; j++) {
        pull += mixture.attractions[i * n + j] * c[j];
      }
      pulls[i] = pull;
      total += c[i];
      attraction += pull * c[i];
    }
  }

  private static double f(double b) {
    return Math.log1p(2 * SQRT2 * b / (1 + (1 - SQRT2) * b)) / (2 * SQRT2 * b);
  }

  /** False if the concentrations are outside the equation's range. */
  boolean evaluate() {
    mix();
    double b = packing;
    if (!(b > 0 && b < 1)) {
      return false;
    }
    double inverse = 1 / (1 + b * (2 - b));
    f = f(b);
    fSlope = (inverse - f) / b;
    double crowding = -Math.log(1 - b);
    double byCovolume = total / (1 - b) - attraction * fSlope;
    pressure = total / (1 - b) - attraction * inverse;
    for (int i = 0; i < n; i++) {
      potentials[i] =
          Math.log(c[i]) + crowding + byCovolume * mixture.covolumes[i] - 2 * f * pulls[i];
    }
    energy = Mixture.dot(potentials, c) - pressure;
    return Double.isFinite(energy);
  }

  /** Follows {@link #evaluate}. */
  void curve() {
    double b = packing;
    double inverse = 1 / (1 + b * (2 - b));
    double fBend = (-2 * (1 - b) * inverse * inverse - 2 * fSlope) / b;
    double free = 1 / (1 - b);
    double square = total * free * free - attraction * fBend;
    double[] covolumes = mixture.covolumes;
    stiffness = 0;
    for (int i = 0; i < n; i++) {
      double byCovolume = free - 2 * fSlope * pulls[i] + square * covolumes[i];
      double slope = 1;
      for (int j = 0; j < n; j++) {
        double entry =
            byCovolume * covolumes[j]
                + covolumes[i] * (free - 2 * fSlope * pulls[j])
                - 2 * f * mixture.attractions[i * n + j];
        hessian[i * n + j] = entry;
        slope += entry * c[j];
      }
      hessian[i * n + i] += 1 / c[i];
      slopes[i] = slope;
      stiffness += slope * c[i];
    }
  }

  /** Which of the equation's roots to take where it has three. */
  enum Root {
    LIQUID,
    VAPOUR,
    STABLE
  }

  /**
   * Scales the concentrations, whose proportions stay, to those that have a pressure; and evaluates
   * them.
   */
  boolean scaleTo(double wanted, Root root) {
    mix();
    double p = wanted * packing / total;
    double a = attraction / (packing * total);
    double liquid = root == Root.VAPOUR ? 0 : packingAt(p, a, 1);
    double vapour = root == Root.LIQUID ? 0 : packingAt(p, a, 0);
    boolean isLiquid =
        root == Root.STABLE ? gibbs(p, a, liquid) < gibbs(p, a, vapour) : root == Root.LIQUID;
    double factor = (isLiquid ? liquid : vapour) / packing;
    for (int i = 0; i < n; i++) {
      c[i] *= factor;
    }
    return evaluate();
  }

  /** For a mole, less what does not depend on the root. */
  private static double gibbs(double p, double a, double b) {
    return Math.log(b / (1 - b)) - a * b * f(b) + p / b;
  }

  /**
   * The root of b / (1 - b) - a b^2 / (1 + 2 b - b^2) = p that Newton's method meets first from one
   * end of [0, 1]. It works on the cubic, and bisects where it would leave what is known of a root.
   */
  private static double packingAt(double p, double a, double start) {
    double third = a - 1 - p;
    double second = 2 - a + 3 * p;
    double first = 1 - p;
    double low = 0;
    double high = 1;
    double b = start;
    for (int trial = 0; trial < 200; trial++) {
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
