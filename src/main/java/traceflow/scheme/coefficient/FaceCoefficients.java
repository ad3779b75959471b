package traceflow.scheme.coefficient;

import java.util.Objects;
import traceflow.discretization.MobilityWeighting;
import traceflow.discretization.hybrid.FaceState;
import traceflow.mesh.CellGeometry;
import traceflow.model.CoefficientModel;
import traceflow.partition.Subdomain;

/**
 * Sets the boundary conditions and the face mobilities of a model in coefficient form. The symbols
 * m and w are those of {@link CoefficientModel}.
 */
final class FaceCoefficients implements CoefficientModel.BoundaryValues {
  private final Subdomain domain;
  private final CoefficientModel model;
  private final FaceState faces;
  private final MobilityWeighting rule;
  private final int n;
  private final CellGeometry geometry;
  private final PointCoefficients coefficients;
  private final int[] labelledFaces;
  private final String[][] groupsOfLabel;

  /** The mobility m, by cell and equation. */
  private final double[] cellMobility;

  /** The flux of the drift w out of the first cell, by owned face and equation. */
  private final double[] driftFlux;

  private final double[] z;

  /** The face whose boundary condition the model is setting through the callbacks below. */
  private int currentFace;

  private double currentArea;

  FaceCoefficients(
      Subdomain domain, CoefficientModel model, FaceState faces, MobilityWeighting rule) {
    this.domain = domain;
    this.model = model;
    this.faces = faces;
    this.rule = rule;
    n = model.unknowns().size();
    geometry = new CellGeometry(domain.mesh());
    coefficients = new PointCoefficients(model);
    labelledFaces = domain.labelledFaces();
    groupsOfLabel =
        domain.mesh().outline().boundaries().sets().stream()
            .map(names -> names.stream().sorted().toArray(String[]::new))
            .toArray(String[][]::new);
    cellMobility = new double[n * domain.cellCount()];
    driftFlux = new double[n * domain.ownedFaceCount()];
    z = new double[n];
  }

  /**
   * Evaluates the mobilities and boundary conditions at a time and a state. The upwind directions
   * are those of the previous solve.
   */
  void update(double time, double[] unknowns) {
    for (int cell = 0; cell < domain.cellCount(); cell++) {
      System.arraycopy(unknowns, n * cell, z, 0, n);
      coefficients.evaluate(geometry.load(cell).centroid(), time, z);
      System.arraycopy(coefficients.mobility, 0, cellMobility, n * cell, n);
      for (int side = 0; side < geometry.faceCount(); side++) {
        int halfFace = domain.mesh().firstHalfFace(cell) + side;
        if (domain.face(halfFace) < domain.ownedFaceCount() && domain.sign(halfFace) > 0) {
          for (int i = 0; i < n; i++) {
            driftFlux[n * domain.face(halfFace) + i] =
                geometry.flux(side, coefficients.drift, 3 * i);
          }
        }
      }
    }
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      int first = domain.firstCell(face);
      int second = domain.lastCell(face);
      for (int i = 0; i < n; i++) {
        blend(n * face + i, cellMobility[n * first + i], cellMobility[n * second + i]);
      }
    }
    for (int face : labelledFaces) {
      applyBoundary(face, time, unknowns);
    }
  }

  /** Sets a face's mobility between the upstream and the central value, by its Peclet number. */
  private void blend(int at, double first, double second) {
    double v = faces.velocity[at];
    double upstream = v >= 0 ? first : second;
    double downstream = v >= 0 ? second : first;
    double central =
        MobilityWeighting.centralWeight(
            upstream, downstream, Math.abs(v), Math.abs(v - driftFlux[at]));
    faces.mobility[at] = rule.onFace(upstream, downstream, central);
  }

  private void applyBoundary(int face, double time, double[] unknowns) {
    int cell = domain.firstCell(face);
    int side = domain.faceInCell(cell, face);
    double[] point = geometry.load(cell).faceCentroid(side);
    currentFace = face;
    currentArea = geometry.area(side);
    System.arraycopy(unknowns, n * cell, z, 0, n);
    for (int i = 0; i < n; i++) {
      faces.fixFlux(face, i, 0);
    }
    if (geometry.isOnAxis(side)) {
      return;
    }
    for (String group : groupsOfLabel[domain.boundaryLabel(face)]) {
      model.boundary(group, point, time, this);
    }
    coefficients.evaluate(point, time, z);
    for (int i = 0; i < n; i++) {
      if (faces.hasFixedTrace(face, i)) {
        blend(n * face + i, cellMobility[n * cell + i], coefficients.mobility[i]);
      } else if (faces.mobility[n * face + i] == 0 && faces.fixedValue(face, i) != 0) {
        // A prescribed flux needs a nonzero face mobility. Its value does not matter.
        faces.mobility[n * face + i] = 1;
      }
    }
  }

  /** Whether a group has a face on the axis of symmetry. Collective. */
  boolean touchesAxis(String group) {
    boolean touches = false;
    for (int face : labelledFaces) {
      int cell = domain.firstCell(face);
      touches |=
          domain.isInGroup(face, group)
              && geometry.load(cell).isOnAxis(domain.faceInCell(cell, face));
    }
    return domain.comm().any(touches);
  }

  @Override
  public void dirichlet(int i, double value) {
    z[i] = value;
    faces.fixTrace(currentFace, i, value);
  }

  @Override
  public void neumann(int i, double flux) {
    faces.fixFlux(currentFace, Objects.checkIndex(i, n), flux * currentArea);
  }
}
