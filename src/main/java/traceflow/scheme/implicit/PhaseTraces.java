package traceflow.scheme.implicit;

import static traceflow.flow.LinearizedProperties.PRESSURE;

import traceflow.comm.halo.Halo;
import traceflow.discretization.DofMap;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.StateArray;
import traceflow.flow.Connections;
import traceflow.flow.LinearizedProperties;
import traceflow.flow.rock.Transmissibilities;
import traceflow.model.TwoPhaseModel;
import traceflow.partition.CellGraph;
import traceflow.partition.Subdomain;

/**
 * Each phase's pressure trace on each face, ghosts included. A mesh of K-orthogonal cells needs
 * none.
 *
 * <p>A trace is kept as its offset from the value that two-point fluxes would give it. It then
 * follows its cells when their update is cut short, or changes a capillary pressure nonlinearly.
 */
final class PhaseTraces {
  final StateArray offsets;

  private final LocalDofs dofs;
  private final Subdomain domain;
  private final Transmissibilities transmissibilities;
  private final LinearizedProperties properties;
  private final BoundaryNodes boundaries;
  private final CellGraph graph;
  private final DofMap map;
  private final Halo halo;
  private final boolean exist;
  private final double[] density;

  /**
   * By face and side: the reciprocal half-transmissibility, and g . R. Both are 0 outside the mesh.
   */
  private final double[] resistances;

  private final double[] heads;

  /**
   * These are by face and phase. The first is 1 where a cell of the face needs its trace, and
   * otherwise 0.
   */
  private final double[] isNeeded;

  private final double[] values;
  private final double[] start;
  private final double[] corrections;

  /** Collective. */
  PhaseTraces(
      Connections connections,
      LinearizedProperties properties,
      BoundaryNodes boundaries,
      Jacobian jacobian) {
    this.properties = properties;
    this.boundaries = boundaries;
    dofs = connections.dofs();
    domain = dofs.domain();
    transmissibilities = connections.transmissibilities();
    graph = properties.graph;
    density = new double[properties.n + 1];
    map = jacobian.map;
    exist = jacobian.m > 0;
    halo = domain.faces().halo(2);
    resistances = new double[2 * domain.faceCount()];
    heads = new double[resistances.length];
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      for (int dof = dofs.first(cell), end = dof + dofs.faceCount(cell); dof < end; dof++) {
        int side = 2 * dofs.trace(dof) + (dofs.sign(dof) > 0 ? 0 : 1);
        resistances[side] = 1 / transmissibilities.twoPoint(dof);
        heads[side] = transmissibilities.head(dof);
      }
    }
    halo.update(resistances);
    halo.update(heads);
    values = new double[jacobian.m * domain.faceCount()];
    isNeeded = new double[values.length];
    start = new double[values.length];
    corrections = new double[values.length];
    offsets = StateArray.guessOnFaces("trace_offsets", jacobian.m, new double[values.length]);
  }

  /** Prepares a step, once the fluxes are blended. Collective. */
  void begin() {
    if (exist) {
      for (int at = 0; at < 2 * domain.ownedFaceCount(); at++) {
        isNeeded[at] =
            transmissibilities.isTwoPoint(domain.firstCell(at / 2), at % 2)
                    && transmissibilities.isTwoPoint(domain.lastCell(at / 2), at % 2)
                ? 0
                : 1;
        offsets.trial[at] *= isNeeded[at];
      }
      halo.update(isNeeded);
      halo.update(offsets.trial);
    }
  }

  /** Whether a phase's flux through a face is the two-point one. */
  boolean isTwoPoint(int face, int phase) {
    return !exist || isNeeded[2 * face + phase] == 0;
  }

  /** The two-point transmissibility, in m3. */
  double transmissibility(int face) {
    return 1 / (resistances[2 * face] + resistances[2 * face + 1]);
  }

  /** g . x on a face's second side, less that on its first, in m2/s2. */
  double headDifference(int face) {
    return heads[2 * face] - heads[2 * face + 1];
  }

  double get(int face, int phase) {
    return values[2 * face + phase];
  }

  /** Sets the traces from the properties of the iterate. */
  void update() {
    for (int at = 0; at < values.length; at++) {
      int face = at / 2;
      if (!dofs.isNoFlow(face)) {
        double weight = secondWeight(face, at % 2);
        double first = hydrostatic(face, 0, at % 2);
        values[at] =
            offsets.trial[at]
                + (weight == 0 ? first : first + weight * (hydrostatic(face, 1, at % 2) - first));
      }
    }
  }

  /** The weight of a face's second side in its two-point trace. */
  private double secondWeight(int face, int phase) {
    return boundaries.kind(graph.nodeOn(face, -1), phase) == TwoPhaseModel.Boundary.Kind.PRESSURE
        ? resistances[2 * face] * transmissibility(face)
        : 0;
  }

  /** A side's pressure, continued hydrostatically to the face. */
  private double hydrostatic(int face, int side, int phase) {
    int node = graph.nodeOn(face, 1 - 2 * side);
    properties.continuousDensity(node, phase, density);
    return properties.get(node, PRESSURE + phase) + density[0] * heads[2 * face + side];
  }

  private double hydrostaticChange(int face, int side, int phase, double[] correction) {
    int node = graph.nodeOn(face, 1 - 2 * side);
    int column = map.ofNode(node);
    if (column == DofMap.ABSENT) {
      return 0;
    }
    properties.continuousDensity(node, phase, density);
    double change = properties.change(node, PRESSURE + phase, correction, column);
    for (int j = 0; j < properties.n; j++) {
      change += density[1 + j] * correction[column + j] * heads[2 * face + side];
    }
    return change;
  }

  void takeCorrection(double[] correction) {
    for (int at = 0; at < values.length; at++) {
      int face = at / 2;
      int phase = at % 2;
      start[at] = offsets.trial[at];
      if (dofs.isNoFlow(face)) {
        corrections[at] = 0;
      } else {
        double weight = secondWeight(face, phase);
        corrections[at] =
            correction[map.ofTrace(face) + phase]
                - (1 - weight) * hydrostaticChange(face, 0, phase, correction)
                - weight * hydrostaticChange(face, 1, phase, correction);
      }
    }
  }

  void move(double length) {
    for (int at = 0; at < values.length; at++) {
      offsets.trial[at] = start[at] - length * corrections[at];
    }
  }
}
