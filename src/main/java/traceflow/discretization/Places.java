package traceflow.discretization;

import traceflow.mesh.CellGeometry;
import traceflow.partition.Subdomain;

/** Names cells and faces in messages, by the coordinates of their centroids. */
public final class Places {
  private Places() {}

  public static String cell(Subdomain domain, int cell) {
    return "the cell at "
        + CellGeometry.describe(new CellGeometry(domain.mesh()).load(cell).centroid());
  }

  /** An owned face is named by its first cell. */
  public static String face(Subdomain domain, int face) {
    return "a face of " + cell(domain, domain.firstCell(face));
  }
}
