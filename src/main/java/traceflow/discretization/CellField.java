package traceflow.discretization;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import traceflow.linalg.SmallMatrices;
import traceflow.mesh.CellGeometry;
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
    CellGeometry geometry = new CellGeometry(domain.mesh());
    double[] inverse = new double[9];
    int[] pivots = new int[3];
    return new CellField(
        name,
        unit,
        3,
        (cell, out) -> {
          geometry.load(cell).moments(inverse);
          SmallMatrices.invert(inverse, 0, 3, pivots);
          Arrays.fill(out, 0, 3, 0);
          for (int face = 0; face < geometry.faceCount(); face++) {
            int halfFace = domain.mesh().firstHalfFace(cell) + face;
            double outward = domain.sign(halfFace) * fluxes[domain.face(halfFace) * n + i];
            for (int k = 0; k < 9; k++) {
              out[k % 3] +=
                  domain.mesh().axes().has(k / 3)
                      ? outward * geometry.toFace(face, k / 3) * inverse[k]
                      : 0;
            }
          }
        });
  }
}
