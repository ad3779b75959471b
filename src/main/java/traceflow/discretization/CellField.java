package traceflow.discretization;

import java.util.function.IntToDoubleFunction;
import traceflow.mesh.MeanVector;
import traceflow.mesh.Mesh;
import traceflow.partition.Subdomain;

/**
 * A named quantity with a value in each cell.
 *
 * @param components 1 for a scalar, 3 for a vector
 */
public record CellField(String name, String unit, int components, Values values) {
  /** Reads one cell. */
  public interface Values {
    void get(int cell, double[] components);
  }

  public static CellField scalar(String name, String unit, IntToDoubleFunction value) {
    return new CellField(name, unit, 1, (cell, out) -> out[0] = value.applyAsDouble(cell));
  }

  /** The same field, divided by a number in each cell. */
  public CellField over(IntToDoubleFunction divisor) {
    return new CellField(
        name,
        unit,
        components,
        (cell, out) -> {
          values.get(cell, out);
          for (int k = 0; k < components; k++) {
            out[k] /= divisor.applyAsDouble(cell);
          }
        });
  }

  /**
   * The cell mean of a vector field in the Raviart-Thomas space, from its fluxes through the faces.
   * Of the n fluxes that each face has, it takes the i-th.
   */
  public static CellField flux(
      String name, String unit, Subdomain domain, double[] fluxes, int i, int n) {
    Mesh mesh = domain.mesh();
    MeanVector mean = new MeanVector(mesh);
    double[] outward = new double[mesh.mostFaces()];
    return new CellField(
        name,
        unit,
        3,
        (cell, out) -> {
          for (int face = 0, half = mesh.firstHalfFace(cell);
              face < mesh.faceCount(cell);
              face++, half++) {
            outward[face] = domain.sign(half) * fluxes[domain.face(half) * n + i];
          }
          mean.compute(cell, outward, out);
        });
  }
}
