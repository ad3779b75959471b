package traceflow.model;

import java.util.List;
import java.util.stream.IntStream;
import traceflow.mesh.Mesh;

/** All the arrays that a case gives cell by cell. */
public record CellData(List<CellValues> arrays) {
  /** Makes every array available in the cells of this rank's part of a mesh. Collective. */
  public void fetch(Mesh mesh) {
    arrays.forEach(
        array -> array.fetch(IntStream.range(0, mesh.cellCount()).mapToLong(mesh::origin)));
  }
}
