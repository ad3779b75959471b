package traceflow.flow.rock;

import java.util.Arrays;
import traceflow.discretization.hybrid.RaviartThomas;
import traceflow.discretization.hybrid.TwoPoint;
import traceflow.mesh.CellAxes;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellShape;
import traceflow.mesh.EmbeddedFace;
import traceflow.model.PorousModel;

/**
 * The permeability of one cell after another, with its net-to-gross ratio and along its bedding.
 */
public final class CellPermeability {
  /**
   * Across a bedding without permeability, the tensor keeps this fraction of its trace. The faces
   * there are closed, and a matrix can be reduced to the others only if it is regular.
   */
  private static final double LEAST_FRACTION = 1e-10;

  /** In m2 and in the global axes, for the gross rock. */
  public final double[] tensor = new double[9];

  private final CellGeometry geometry;
  private final CellAxes axes;

  /** As the case gives it, and then times the net-to-gross ratio. */
  private final double[] stated = new double[9];

  private final double[] gross = new double[9];
  private double netToGross;
  private boolean followsBedding;

  public CellPermeability(CellGeometry geometry) {
    this.geometry = geometry;
    axes = new CellAxes(geometry);
  }

  /** Takes the cell that the geometry has. {@code site} is its centroid and origin. */
  void load(PorousModel.Material material, double[] site) {
    material.permeability().at(site, geometry.axes(), stated);
    geometry
        .embedding()
        .segment()
        .ifPresent(segment -> Arrays.setAll(stated, at -> segment.permeability() * stated[at]));
    netToGross = material.netToGross().at(site, 0);
    double root = Math.sqrt(netToGross);
    for (int at = 0; at < 9; at++) {
      gross[at] = stated[at] * (at == 8 ? 1 : at / 3 == 2 || at % 3 == 2 ? root : netToGross);
    }
    followsBedding = material.permeability().followsBedding();
    if (!followsBedding) {
      System.arraycopy(gross, 0, tensor, 0, 9);
      return;
    }
    axes.require(material.origin() + ".permeability_axes");
    double least = LEAST_FRACTION * (gross[0] + gross[4] + gross[8]);
    for (int axis = 0; axis < 3; axis++) {
      gross[4 * axis] = gross[4 * axis] == 0 && geometry.axes().has(axis) ? least : gross[4 * axis];
    }
    axes.update().toGlobal(gross, tensor);
  }

  /** The permeability of the net rock along one of the axes in which the case gives it, in m2. */
  public double along(int axis) {
    return stated[4 * axis];
  }

  public double netToGross() {
    return netToGross;
  }

  /** Whether there is no permeability across a face. */
  boolean isImpermeable(int face) {
    return (followsBedding && face < geometry.faceCount())
        ? along(axes.side(face) / 2) == 0
        : RaviartThomas.isImpermeable(geometry, tensor, face);
  }

  /**
   * The half-transmissibility of a face under two-point fluxes, in m3. Along the bedding it is
   * Eclipse's, k |N . d| / d . d, with the permeability k of the face's direction, its area vector
   * N, and the vector d from the cell's centre to that of its side. For an embedded face it is n .
   * K n A / d, with its mean distance d.
   */
  double halfTransmissibility(int face) {
    if (face >= geometry.faceCount()) {
      EmbeddedFace embedded = geometry.embedding().faces().get(face - geometry.faceCount());
      double across = 0;
      for (int at = 0; at < 9; at++) {
        across += embedded.normal()[at / 3] * tensor[at] * embedded.normal()[at % 3];
      }
      return across * embedded.area() / embedded.distance();
    }
    if (!followsBedding
        || geometry.shape() == CellShape.PRISM
        || geometry.sweep().isAxisymmetric()) {
      return TwoPoint.halfTransmissibility(geometry, tensor, face);
    }
    double squared = 0;
    for (int axis = 0; axis < 3; axis++) {
      squared += geometry.toSide(face, axis) * geometry.toSide(face, axis);
    }
    return gross[4 * (axes.side(face) / 2)] * geometry.sideDistance(face) / squared;
  }
}
