package traceflow.flow.rock;

import java.util.Arrays;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.hybrid.PairCell;
import traceflow.discretization.hybrid.Quadrature;
import traceflow.discretization.hybrid.RaviartThomas;
import traceflow.discretization.hybrid.ScalarCell;
import traceflow.mesh.CellGeometry;
import traceflow.model.PorousModel;
import traceflow.partition.Subdomain;

/**
 * What the permeability makes of each cell's ports: the matrix b, and the outward flux of K g.
 * Walls are eliminated, and a link conducts its well index.
 */
public final class Transmissibilities {
  private final LocalDofs dofs;
  private final double[] matrices;
  private final int[] starts;

  /** By port. Empty without gravity. */
  private final double[] gravityFlux;

  public Transmissibilities(
      LocalDofs dofs,
      Rock rock,
      PorousModel.Gravity gravity,
      Quadrature quadrature,
      double[] wellIndices) {
    this.dofs = dofs;
    Subdomain domain = dofs.domain();
    starts = new int[domain.cellCount() + 1];
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      starts[cell + 1] = Math.addExact(starts[cell], dofs.count(cell) * dofs.count(cell));
    }
    matrices = new double[starts[domain.cellCount()]];
    gravityFlux = new double[gravity.isNone() ? 0 : dofs.first(domain.cellCount())];
    CellGeometry geometry = new CellGeometry(domain.mesh());
    RaviartThomas element = new RaviartThomas(quadrature);
    int mostFaces = domain.mesh().mostFaces();
    ScalarCell whole = new ScalarCell(mostFaces);
    double[] k = new double[9];
    double[] pull = new double[3];
    double[] b = new double[mostFaces * mostFaces];
    int[] sides = new int[mostFaces];
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      rock.permeability(cell, geometry.load(cell), k);
      int faces = geometry.faceCount();
      element.inverseMass(geometry, k, b, 0, faces, 1);
      whole.setTransmissibility(b, 0, faces, 1);
      Arrays.fill(pull, 0);
      for (int at = 0; at < 9; at++) {
        pull[at / 3] += k[at] * gravity.vector()[at % 3];
      }
      for (int side = 0; side < faces; side++) {
        whole.gravityFlux[side] = geometry.flux(side, pull, 0);
      }
      int open = 0;
      for (int side = 0; side < faces; side++) {
        if (dofs.isNoFlow(domain.face(domain.mesh().firstHalfFace(cell) + side))) {
          whole.applyMultiplier(side, 0);
        } else {
          sides[open++] = side;
        }
      }
      store(cell, whole, sides, open, wellIndices);
    }
  }

  private void store(int cell, ScalarCell whole, int[] sides, int open, double[] wellIndices) {
    int count = dofs.count(cell);
    for (int e = 0; e < open; e++) {
      for (int f = 0; f < open; f++) {
        matrices[starts[cell] + e * count + f] = whole.transmissibility(sides[e], sides[f]);
      }
      if (hasGravity()) {
        gravityFlux[dofs.first(cell) + e] = whole.gravityFlux[sides[e]];
      }
    }
    for (int e = open; e < count; e++) {
      matrices[starts[cell] + e * count + e] =
          wellIndices[dofs.perforationOf(dofs.trace(dofs.first(cell) + e))];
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
    return matrices[starts[cell] + e * dofs.count(cell) + f];
  }

  /** A conductance of the cell's own size, in m3; any will do for a cell without ports. */
  public double typical(int cell) {
    return dofs.count(cell) == 0 ? 1e-12 : matrices[starts[cell]];
  }

  /** Gives a cell's equation the conductance of a mobility, and the drift of a density. */
  public void load(int cell, double mobility, double density, ScalarCell equation) {
    int count = dofs.count(cell);
    equation.setTransmissibility(matrices, starts[cell], count, mobility);
    for (int e = 0, first = dofs.first(cell); e < count; e++) {
      equation.gravityFlux[e] = mobility * density * gravityFlux(first + e);
    }
  }

  /** The same for both phases, which share the total mobility. */
  public void load(
      int cell,
      double mobility,
      double wettingDensity,
      double nonwettingDensity,
      PairCell equations) {
    equations.setTransmissibility(matrices, starts[cell], mobility);
    for (int e = 0; e < dofs.count(cell) && hasGravity(); e++) {
      double pull = mobility * gravityFlux[dofs.first(cell) + e];
      equations.gravityFlux[2 * e] = wettingDensity * pull;
      equations.gravityFlux[2 * e + 1] = nonwettingDensity * pull;
    }
  }
}
