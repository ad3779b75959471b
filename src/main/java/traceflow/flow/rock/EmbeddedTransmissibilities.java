package traceflow.flow.rock;

import java.util.Arrays;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;
import traceflow.partition.Subdomain;

/**
 * The transmissibilities between the matrix and fracture segments, and between segments that cross.
 */
final class EmbeddedTransmissibilities {
  private EmbeddedTransmissibilities() {}

  /**
   * By face, ghosts included: the half-transmissibility that both cells take, in m3; empty without
   * fractures. A segment's own half can be 1e12 times the matrix's, and its flux would be lost in
   * the rounding of the trace. So each takes twice the whole transmissibility. Collective.
   */
  static double[] ofFaces(Subdomain domain, Rock rock) {
    Mesh mesh = domain.mesh();
    if (!mesh.hasFractures()) {
      return new double[0];
    }
    double[] resistances = new double[domain.faceCount()];
    CellGeometry geometry = new CellGeometry(mesh);
    CellPermeability permeability = new CellPermeability(geometry);
    domain
        .comm()
        .runCollectively(
            () -> {
              for (int cell = 0; cell < mesh.cellCount(); cell++) {
                if (!mesh.embedding(cell).faces().isEmpty()) {
                  rock.load(cell, geometry, permeability);
                }
                for (int face = mesh.shape(cell).faceCount(); face < mesh.faceCount(cell); face++) {

                  resistances[domain.face(mesh.firstHalfFace(cell) + face)] +=
                      1 / permeability.halfTransmissibility(face)
                          + mesh.embedding(cell).resistance(face);
                }
              }
            });
    domain.faces().halo(1).update(resistances);
    return Arrays.stream(resistances).map(resistance -> 2 / resistance).toArray();
  }
}
