package traceflow.flow.rock;

import java.util.Arrays;
import traceflow.mesh.CellAxes;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;
import traceflow.model.Multipliers;
import traceflow.partition.Subdomain;

/** Evaluates a model's transmissibility multipliers on the faces of a mesh. */
final class FaceMultipliers {
  private FaceMultipliers() {}

  /** By half-face: the multiplier of its own cell's side. */
  static double[] ofHalfFaces(Mesh mesh, Multipliers multipliers) {
    CellGeometry geometry = new CellGeometry(mesh);
    CellAxes axes = new CellAxes(geometry);
    double[] site = new double[4];
    double[] values = new double[mesh.halfFaceCount()];
    Arrays.fill(values, 1);
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      if (mesh.isSegment(cell)) {
        continue;
      }
      geometry.load(cell).centroidAndOrigin(site);
      axes.require(multipliers.origin());
      axes.update();
      for (int face = 0; face < geometry.faceCount(); face++) {
        values[mesh.firstHalfFace(cell) + face] = multipliers.at(site, axes.side(face));
      }
    }
    return values;
  }

  /**
   * By face, ghosts included: the product of both sides'. Empty if the model has none. Collective.
   */
  static double[] ofFaces(Subdomain domain, Multipliers multipliers) {
    if (!multipliers.exist()) {
      return new double[0];
    }
    double[] own = domain.comm().computeCollectively(() -> ofHalfFaces(domain.mesh(), multipliers));
    double[] products = new double[domain.faceCount()];
    Arrays.fill(products, 1);
    for (int halfFace = 0; halfFace < own.length; halfFace++) {
      products[domain.face(halfFace)] *= own[halfFace];
    }
    domain.faces().halo(1).update(products);
    return products;
  }
}
