package traceflow.discretization.hybrid;

import traceflow.mesh.CellGeometry;

/** Computes a cell's transmissibility matrix b for a diffusion tensor. */
@FunctionalInterface
public interface FluxOperator {
  /**
   * Writes b[E,F] to {@code out[offset + E * rowStride + F * columnStride]}.
   *
   * @param tensor 3 x 3 and symmetric; only its components along the mesh's axes are used
   */
  void matrix(
      CellGeometry cell,
      double[] tensor,
      double[] out,
      int offset,
      int rowStride,
      int columnStride);
}
