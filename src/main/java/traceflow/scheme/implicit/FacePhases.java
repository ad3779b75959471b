package traceflow.scheme.implicit;

import static traceflow.flow.LinearizedProperties.DENSITY;
import static traceflow.flow.LinearizedProperties.PRESENCE;
import static traceflow.flow.LinearizedProperties.SCARCE;
import static traceflow.flow.flux.Upwinding.ONE_FLUID;

import traceflow.flow.LinearizedProperties;
import traceflow.flow.flux.Upwinding;
import traceflow.linalg.SmallMatrices;

/**
 * Matches the phases on the two sides of a face, and gives each its density there. Immiscible
 * phases have the mean of their two densities, and those of a mixture the mean by saturation.
 *
 * <p>The label of a mixture's single phase can change at no change of state, and must then not
 * change the flux. Two single phases are therefore told apart by their densities alone: up to a
 * ratio of 2 they are one fluid with the mean density, and from 3 on each has its own, so that a
 * liquid sinks through a gas. The density passes from that rule to the other as a second phase
 * appears.
 */
final class FacePhases {
  /** The contrast (heavy - light) / (heavy + light) of the ratio 3. */
  private static final double TWO_FLUIDS = 0.5;

  /** By side: the derivatives of the last density by that side's unknowns. */
  final double[][] derivatives;

  private final LinearizedProperties properties;
  private final int[] nodes = new int[2];

  FacePhases(LinearizedProperties properties) {
    this.properties = properties;
    derivatives = new double[2][properties.n];
  }

  /** Which of a node's stored phases is this phase of its face with another node. */
  int storedPhase(int node, int other, int phase) {
    if (properties.hasLabels || minority(node) > 0 || areOneFluid(node, other)) {
      return phase;
    }
    boolean isDenser =
        Upwinding.isDenserPhase(
            properties.get(node, DENSITY),
            properties.get(other, DENSITY),
            properties.get(other, DENSITY + 1));
    return isDenser == (properties.get(node, PRESENCE) > 0) ? phase : 1 - phase;
  }

  /**
   * The stored phase whose pressure drives this phase of the face. One fluid has its own pressure
   * on both sides, whatever its labels.
   */
  int drivingPhase(int node, int other, int phase) {
    return !properties.hasLabels && areOneFluid(node, other)
        ? 1 - minorPhase(node)
        : storedPhase(node, other, phase);
  }

  private boolean areOneFluid(int node, int other) {
    return minority(node) == 0
        && minority(other) == 0
        && Upwinding.areOneFluid(properties.get(node, DENSITY), properties.get(other, DENSITY));
  }

  private int minorPhase(int node) {
    return properties.get(node, PRESENCE) < properties.get(node, PRESENCE + 1) ? 0 : 1;
  }

  private double minority(int node) {
    return properties.get(node, PRESENCE + minorPhase(node));
  }

  /**
   * A phase's density on the face between two nodes, in kg/m3. Also sets the {@link #derivatives}.
   */
  double density(int first, int second, int phase) {
    nodes[0] = first;
    nodes[1] = second;
    for (int j = 0; j < properties.n; j++) {
      derivatives[0][j] = 0;
      derivatives[1][j] = 0;
    }
    int side = minority(first) >= minority(second) ? 0 : 1;
    double weight = minority(nodes[side]) / SCARCE;
    if (weight >= 1 || properties.hasLabels) {
      return matched(phase, 1);
    }
    double ofSinglePhases = ofSinglePhases(phase, 1 - weight);
    double matched = matched(phase, weight);
    add(side, PRESENCE + minorPhase(nodes[side]), (matched - ofSinglePhases) / SCARCE);
    return ofSinglePhases + weight * (matched - ofSinglePhases);
  }

  /** The mean by presence. A multiple of its derivatives is added. */
  private double matched(int phase, double multiple) {
    double weights = 0;
    double sum = 0;
    for (int side = 0; side < 2; side++) {
      int stored = storedPhase(nodes[side], nodes[1 - side], phase);
      weights += properties.get(nodes[side], PRESENCE + stored);
      sum +=
          properties.get(nodes[side], PRESENCE + stored)
              * properties.get(nodes[side], DENSITY + stored);
    }
    for (int side = 0; side < 2 && weights > 0; side++) {
      int stored = storedPhase(nodes[side], nodes[1 - side], phase);
      add(
          side,
          DENSITY + stored,
          multiple * properties.get(nodes[side], PRESENCE + stored) / weights);
      add(
          side,
          PRESENCE + stored,
          multiple * (properties.get(nodes[side], DENSITY + stored) - sum / weights) / weights);
    }
    return weights > 0 ? sum / weights : 0;
  }

  /** The same by the rule for two single phases, from each side's main phase. */
  private double ofSinglePhases(int phase, double multiple) {
    int firstMain = DENSITY + 1 - minorPhase(nodes[0]);
    int secondMain = DENSITY + 1 - minorPhase(nodes[1]);
    double difference = properties.get(nodes[0], firstMain) - properties.get(nodes[1], secondMain);
    double sum = properties.get(nodes[0], firstMain) + properties.get(nodes[1], secondMain);
    double contrast = Math.abs(difference) / sum;
    double distinct = Math.max(0, Math.min(1, (contrast - ONE_FLUID) / (TWO_FLUIDS - ONE_FLUID)));
    double byContrast = distinct > 0 && distinct < 1 ? contrast / (TWO_FLUIDS - ONE_FLUID) : 0;
    double sign = 1 - 2 * phase;
    double bySum = (1 - sign * byContrast * contrast) / 2;
    double byDifference = sign * Math.signum(difference) * (distinct + byContrast) / 2;
    add(0, firstMain, multiple * (bySum + byDifference));
    add(1, secondMain, multiple * (bySum - byDifference));
    return (sum + sign * distinct * Math.abs(difference)) / 2;
  }

  private void add(int side, int property, double factor) {
    SmallMatrices.addScaled(
        factor,
        properties.values,
        properties.at(nodes[side], property) + 1,
        derivatives[side],
        0,
        properties.n);
  }
}
