package traceflow.flow.flux;

import static traceflow.flow.LinearizedProperties.DENSITY;
import static traceflow.flow.LinearizedProperties.PRESENCE;
import static traceflow.flow.LinearizedProperties.SCARCE;
import static traceflow.flow.flux.DiffusionCoefficients.CONDUCTANCES;
import static traceflow.flow.flux.DiffusionCoefficients.CONTACT;
import static traceflow.flow.flux.DiffusionCoefficients.LONE_SIDE;
import static traceflow.flow.flux.DiffusionCoefficients.RATIOS;

import java.util.Arrays;
import traceflow.discretization.LocalDofs;
import traceflow.flow.LinearizedProperties;
import traceflow.flow.compositional.MixtureBoundaries;
import traceflow.flow.compositional.MixtureState;
import traceflow.linalg.SmallMatrices;
import traceflow.model.CompositionalModel;

/**
 * The fluxes of a mixture's components by diffusion and dispersion, with their derivatives. In a
 * phase that both sides of a face have, a component's flux is
 *
 * <pre>
 * W (x_1 - x_2) + the cross terms,      1 / W = 1 / (S_1 w_1) + 1 / (S_2 w_2)
 * </pre>
 *
 * for its mole fractions x, the saturations S and the conductances w.
 *
 * <p>That vanishes where a liquid lies beside a gas. So, as in the single-domain method of Sun,
 * Firoozabadi and Kou (2012), a single phase also diffuses toward the composition that is in
 * equilibrium with the other phase across the face. That term has the weight (1 - S) / (1 + S), for
 * the single phase's saturation S over there, which brings the two together to the weight 1.
 */
public final class DiffusiveFluxes {
  /** The conductance outside a boundary face, relative to that of its cell. */
  static final double NO_RESISTANCE = 1e12;

  /** From the last {@link #evaluate}: each component's flux out of the first cell, in mol/s. */
  public final double[] flux;

  /** By side: the derivative of the i-th flux by that side's j-th unknown, at {@code n * i + j}. */
  public final double[][] derivatives;

  private final DiffusionCoefficients coefficients;
  private final double[] values;
  private final LinearizedProperties properties;
  private final int n;
  private final int[] nodes = new int[2];

  /** By side: the saturation of the phase being added. */
  private final double[] saturations = new double[2];

  /** The properties must have the mole fractions. Collective. */
  public DiffusiveFluxes(
      LocalDofs dofs,
      CompositionalModel model,
      MixtureState state,
      MixtureBoundaries boundaries,
      LinearizedProperties properties) {
    this.properties = properties;
    coefficients = new DiffusionCoefficients(dofs, model, state, boundaries);
    values = coefficients.values;
    n = properties.n;
    flux = new double[n];
    derivatives = new double[2][n * n];
  }

  /** The heap for each cell with so many faces, in bytes. */
  public static double bytesPerCell(int n, int faces) {
    return Double.BYTES * (10 + 8 * n + 2 * n * (n + 1) + faces * (15 + 3 * n));
  }

  /**
   * Takes the coefficients from the accepted state. Collective.
   *
   * @param phaseFluxes by face and phase, in mol/s out of the first cell. Those of the ghost faces
   *     are overwritten
   * @param isUpwinded whether advection is of first order. Its numerical diffusion then counts
   *     toward the physical one
   */
  public void begin(double[] phaseFluxes, boolean isUpwinded) {
    coefficients.update(phaseFluxes, isUpwinded);
  }

  static double inSeries(double first, double second) {
    return first > 0 && second > 0 ? first * (second / (first + second)) : 0;
  }

  /** Sets {@link #flux} and {@link #derivatives} for a face, from the properties. */
  public void evaluate(int face) {
    Arrays.fill(flux, 0);
    Arrays.fill(derivatives[0], 0);
    Arrays.fill(derivatives[1], 0);
    nodes[0] = properties.graph.nodeOn(face, 1);
    nodes[1] = properties.graph.nodeOn(face, -1);
    for (int phase = 0; phase < 2; phase++) {
      saturations[0] = saturation(face, 0, phase);
      saturations[1] = saturation(face, 1, phase);
      int at = coefficients.at(face, phase);
      if (saturations[0] > 0 && saturations[1] > 0) {
        addWithinPhase(at, phase);
      }
      if (values[at + CONTACT] > 0) {
        addContact(at, phase);
      }
    }
  }

  private double saturation(int face, int side, int phase) {
    double stored = properties.get(nodes[side], PRESENCE + phase);
    if (properties.hasLabels || (stored > 0 && stored < 1)) {
      return stored;
    }
    boolean isDenser =
        properties.get(nodes[side], DENSITY) > coefficients.dividingDensities[2 * face + side];
    return isDenser == (phase == 0) ? 1 : 0;
  }

  private void addWithinPhase(int at, int phase) {
    double first = saturations[0] * values[at + CONDUCTANCES];
    double second = saturations[1] * values[at + CONDUCTANCES + 1];
    double conductance = inSeries(first, second);
    // The cross terms fade out with the phase, whose mole fractions have no meaning once it is
    // gone.
    int scarcer = saturations[0] < saturations[1] ? 0 : 1;
    double presence = Math.min(1, saturations[scarcer] / SCARCE);
    for (int i = 0; i < n; i++) {
      int x = properties.fraction(phase, i);
      if (conductance > 0) {
        double part = conductance * (properties.get(nodes[0], x) - properties.get(nodes[1], x));
        flux[i] += part;
        addDerivative(i, 0, x, conductance);
        addDerivative(i, 1, x, -conductance);
        addDerivative(i, 0, PRESENCE + phase, part * (conductance / first) / saturations[0]);
        addDerivative(i, 1, PRESENCE + phase, part * (conductance / second) / saturations[1]);
      }
      double cross = values[at + coefficients.width - n + i];
      if (cross != 0) {
        int drained = cross > 0 ? 0 : 1;
        double part = cross * properties.get(nodes[drained], x);
        flux[i] += presence * part;
        addDerivative(i, drained, x, presence * cross);
        addDerivative(i, scarcer, PRESENCE + phase, presence < 1 ? part / SCARCE : 0);
      }
    }
  }

  private void addContact(int at, int phase) {
    int lone = (int) values[at + LONE_SIDE];
    double own = saturations[lone];
    double beyond = saturations[1 - lone];
    double conductance = (1 - 2 * lone) * values[at + CONTACT];
    double weight = (1 - beyond) / (1 + beyond);
    for (int i = 0; i < n && weight * own > 0; i++) {
      double ratio = values[at + RATIOS + i];
      if (ratio >= 0) {
        int x = properties.fraction(phase, i);
        int y = properties.fraction(1 - phase, i);
        double part =
            conductance
                * (properties.get(nodes[lone], x) - ratio * properties.get(nodes[1 - lone], y));
        flux[i] += own * weight * part;
        addDerivative(i, lone, x, own * weight * conductance);
        addDerivative(i, 1 - lone, y, -own * weight * conductance * ratio);
        addDerivative(i, lone, PRESENCE + phase, weight * part);
        addDerivative(
            i, 1 - lone, PRESENCE + phase, -2 * own * part / ((1 + beyond) * (1 + beyond)));
      }
    }
  }

  private void addDerivative(int i, int side, int property, double factor) {
    SmallMatrices.addScaled(
        factor,
        properties.values,
        properties.at(nodes[side], property) + 1,
        derivatives[side],
        n * i,
        n);
  }
}
