package traceflow.verify;

import java.util.Arrays;
import traceflow.failure.Numbers;
import traceflow.failure.RunFailedException;

/**
 * Solves Richards' equation in a column, as a reference that shares no code with the simulator: the
 * mixed form on nodes that are graded toward the surface, the mean conductivity between nodes,
 * backward Euler and Newton's method. Heads and depths are in m.
 */
public final class RichardsColumn {
  /**
   * The laws of van Genuchten and Mualem, without regularisation.
   *
   * @param residual the water content of dry soil
   * @param alpha in 1/m
   * @param saturatedConductivity in m/s
   */
  public record Soil(
      double residual, double porosity, double alpha, double n, double saturatedConductivity) {
    private double effective(double head) {
      return head >= 0 ? 1 : Math.pow(1 + Math.pow(-alpha * head, n), 1 / n - 1);
    }

    double content(double head) {
      return residual + (porosity - residual) * effective(head);
    }

    double conductivity(double head) {
      double m = 1 - 1 / n;
      double x = head >= 0 ? 0 : Math.pow(-alpha * head, n);
      double rest = 1 - Math.pow(x / (1 + x), m);
      return saturatedConductivity * Math.pow(1 + x, -m / 2) * rest * rest;
    }
  }

  /** An inflow in m/s, which gives way at two heads. If these are equal, the head is prescribed. */
  public record Surface(double inflow, double minHead, double maxHead) {}

  private static final int MAX_ITERATIONS = 30;

  /** On a node's balance over a step, in m of water. */
  private static final double TOLERANCE = 1e-11;

  /** A step on which Newton's method fails is halved, at most this often. */
  private static final int MAX_HALVINGS = 30;

  private final Soil soil;
  private final int last;
  private final double[] depths;
  private final double[] lengths;
  private double[] heads;
  private double infiltrated;

  /** The column starts at one head, which its base keeps. */
  public RichardsColumn(Soil soil, double depth, double initialHead, int intervals) {
    this.soil = soil;
    last = intervals;
    depths = new double[last + 1];
    Arrays.setAll(depths, i -> depth * Math.pow((double) i / last, 2));
    lengths = new double[last + 1];
    Arrays.setAll(lengths, i -> (depths[Math.min(last, i + 1)] - depths[Math.max(0, i - 1)]) / 2);
    heads = new double[last + 1];
    Arrays.fill(heads, initialHead);
  }

  /** Advances by a time in s, in steps that grow linearly. */
  public RichardsColumn advance(Surface surface, double time, int steps) {
    for (int step = 0; step < steps; step++) {
      step(surface, time * (2 * step + 1) / steps / steps, 0);
    }
    return this;
  }

  /** The net depth of water that has entered through the surface. */
  public double infiltrated() {
    return infiltrated;
  }

  private void step(Surface surface, double step, int halvings) {
    if (!solve(surface, step)) {
      if (halvings == MAX_HALVINGS) {
        throw new RunFailedException(
            "the reference solution of Richards' equation fails even over "
                + Numbers.rounded(step, 2)
                + " s");
      }
      step(surface, step / 2, halvings + 1);
      step(surface, step / 2, halvings + 1);
    }
  }

  private boolean solve(Surface surface, double step) {
    double[] old = Arrays.stream(heads).map(soil::content).toArray();
    double[] h = heads.clone();
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      h[0] = Math.max(surface.minHead, Math.min(surface.maxHead, h[0]));
      Balances balances = new Balances(h, old, step);
      double entered = balances.residuals[0];
      double shortfall = entered - surface.inflow * step;
      boolean isHeld = shortfall < 0 ? h[0] == surface.maxHead : h[0] == surface.minHead;
      balances.residuals[0] = shortfall;
      if (isHeld) {
        balances.hold(0);
      }
      balances.hold(last);
      if (Arrays.stream(balances.residuals).allMatch(r -> Math.abs(r) < TOLERANCE)) {
        heads = h;
        infiltrated += entered;
        return true;
      }
      balances.subtractNewtonStep(h);
    }
    return false;
  }

  /** Each node's gain and outflow over a step, and their tridiagonal Jacobian. */
  private final class Balances {
    final double[] residuals = new double[last + 1];
    private final double[] lower = new double[last + 1];
    private final double[] diagonal = new double[last + 1];
    private final double[] upper = new double[last + 1];

    Balances(double[] h, double[] oldContents, double step) {
      double[] k = Arrays.stream(h).map(soil::conductivity).toArray();
      double[] slopes = new double[last + 1];
      for (int i = 0; i <= last; i++) {
        double delta = 1e-6 * Math.abs(h[i]) + 1e-12;
        double content = soil.content(h[i]);
        slopes[i] = (k[i] - soil.conductivity(h[i] - delta)) / delta;
        residuals[i] = lengths[i] * (content - oldContents[i]);
        diagonal[i] = lengths[i] * (content - soil.content(h[i] - delta)) / delta;
      }
      for (int i = 0; i < last; i++) {
        double distance = depths[i + 1] - depths[i];
        double gradient = 1 + (h[i] - h[i + 1]) / distance;
        double mean = (k[i] + k[i + 1]) / 2;
        double byUpperNode = step * (slopes[i] / 2 * gradient + mean / distance);
        double byLowerNode = step * (slopes[i + 1] / 2 * gradient - mean / distance);
        residuals[i] += step * mean * gradient;
        residuals[i + 1] -= step * mean * gradient;
        diagonal[i] += byUpperNode;
        upper[i] = byLowerNode;
        lower[i + 1] = -byUpperNode;
        diagonal[i + 1] -= byLowerNode;
      }
    }

    void hold(int node) {
      residuals[node] = 0;
      lower[node] = 0;
      diagonal[node] = 1;
      upper[node] = 0;
    }

    /** By the Thomas algorithm. */
    void subtractNewtonStep(double[] h) {
      for (int i = 1; i <= last; i++) {
        double factor = lower[i] / diagonal[i - 1];
        diagonal[i] -= factor * upper[i - 1];
        residuals[i] -= factor * residuals[i - 1];
      }
      double change = 0;
      for (int i = last; i >= 0; i--) {
        change = (residuals[i] - upper[i] * change) / diagonal[i];
        h[i] -= change;
      }
    }
  }
}
