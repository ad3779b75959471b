package traceflow.scheme.porous;

import java.util.Arrays;
import traceflow.hybrid.PairCell;
import traceflow.hybrid.Ports;
import traceflow.hybrid.Quadrature;
import traceflow.hybrid.RaviartThomas;
import traceflow.hybrid.ScalarCell;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellShape;
import traceflow.model.PorousModel;
import traceflow.partition.Subdomain;

/**
 * What the permeability makes of each cell's ports: the matrix b, and the outward flux of K g.
 * Walls are eliminated, and a link conducts its well index.
 */
public final class Conductances {
  private final Ports ports;
  private final double[] matrices;
  private final int[] starts;

  /** By port. Empty without gravity. */
  private final double[] gravityFlux;

  public Conductances(
      Ports ports,
      Rock rock,
      PorousModel.Gravity gravity,
      Quadrature quadrature,
      double[] wellIndices) {
    this.ports = ports;
    Subdomain domain = ports.domain();
    starts = new int[domain.cellCount() + 1];
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      starts[cell + 1] = Math.addExact(starts[cell], ports.count(cell) * ports.count(cell));
    }
    matrices = new double[starts[domain.cellCount()]];
    gravityFlux = new double[gravity.isNone() ? 0 : ports.first(domain.cellCount())];
    CellGeometry geometry = new CellGeometry(domain.mesh());
    RaviartThomas element = new RaviartThomas(quadrature);
    ScalarCell whole = new ScalarCell();
    double[] k = new double[9];
    double[] pull = new double[3];
    double[] b = new double[CellShape.MAX_FACES * CellShape.MAX_FACES];
    int[] sides = new int[CellShape.MAX_FACES];
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      rock.permeability(cell, geometry.load(cell), k);
      int faces = geometry.shape().faceCount();
      element.inverseMass(geometry, k, b, 0, faces, 1);
      whole.setConductance(b, 0, faces, 1);
      Arrays.fill(pull, 0);
      for (int at = 0; at < 9; at++) {
        pull[at / 3] += k[at] * gravity.vector()[at % 3];
      }
      for (int side = 0; side < faces; side++) {
        whole.drift[side] = geometry.flux(side, pull, 0);
      }
      int open = 0;
      for (int side = 0; side < faces; side++) {
        if (ports.isWall(domain.face(domain.mesh().firstSlot(cell) + side))) {
          whole.throttle(side, 0);
        } else {
          sides[open++] = side;
        }
      }
      store(cell, whole, sides, open, wellIndices);
    }
  }

  private void store(int cell, ScalarCell whole, int[] sides, int open, double[] wellIndices) {
    int count = ports.count(cell);
    for (int e = 0; e < open; e++) {
      for (int f = 0; f < open; f++) {
        matrices[starts[cell] + e * count + f] = whole.conductance(sides[e], sides[f]);
      }
      if (hasGravity()) {
        gravityFlux[ports.first(cell) + e] = whole.drift[sides[e]];
      }
    }
    for (int e = open; e < count; e++) {
      matrices[starts[cell] + e * count + e] =
          wellIndices[ports.linkOf(ports.trace(ports.first(cell) + e))];
    }
  }

  public boolean hasGravity() {
    return gravityFlux.length > 0;
  }

  public double gravityFlux(int port) {
    return hasGravity() ? gravityFlux[port] : 0;
  }

  /** b[E,F], for a cell's e-th and f-th ports. */
  public double entry(int cell, int e, int f) {
    return matrices[starts[cell] + e * ports.count(cell) + f];
  }

  /** A conductance of the cell's own size, in m3; any will do for a cell without ports. */
  public double typical(int cell) {
    return ports.count(cell) == 0 ? 1e-12 : matrices[starts[cell]];
  }

  /** Gives a cell's equation the conductance of a mobility, and the drift of a density. */
  public void load(int cell, double mobility, double density, ScalarCell equation) {
    int count = ports.count(cell);
    equation.setConductance(matrices, starts[cell], count, mobility);
    for (int e = 0, first = ports.first(cell); e < count; e++) {
      equation.drift[e] = mobility * density * gravityFlux(first + e);
    }
  }

  /** The same for both phases, which share the total mobility. */
  public void load(
      int cell,
      double mobility,
      double wettingDensity,
      double nonwettingDensity,
      PairCell equations) {
    equations.setConductance(matrices, starts[cell], mobility);
    for (int e = 0; e < ports.count(cell) && hasGravity(); e++) {
      double pull = mobility * gravityFlux[ports.first(cell) + e];
      equations.drift[2 * e] = wettingDensity * pull;
      equations.drift[2 * e + 1] = nonwettingDensity * pull;
    }
  }
}
