package traceflow.scheme;

import traceflow.linalg.solver.SolverSettings;

/**
 * What the memory of a scheme depends on, besides the number of cells.
 *
 * @param faces the most faces of a cell, or the mean if the mesh has general polygons or polyhedra
 * @param n the model's equations
 * @param isOrthogonal whether every cell is known to have two-point fluxes
 * @param isCellCentred whether a pressure system then has its unknowns in the cells
 */
public record ProblemSize(
    int dimension,
    int faces,
    int n,
    boolean isOrthogonal,
    boolean isCellCentred,
    SolverSettings solver) {
  /**
   * By the faces of a cell: multigrid's coarse levels and transfers, relative to the matrix and its
   * ILU(0). They fill in most on hexahedra.
   */
  private static final double[] MULTIGRID = {0, 0, 0, 0.7, 0.7, 1, 1.2};

  /** The same for a cell-centred system. */
  private static final double CELL_MULTIGRID = 1.3;

  /** The vertices of a simplex, or else of a tensor-product cell. */
  public int corners() {
    return faces == dimension + 1 ? faces : 1 << dimension;
  }

  /**
   * The bytes for each cell of a trace system with m traces on a face, and of the state that goes
   * with it.
   */
  public double traceSystemBytes(int m) {
    double facesPerCell = faces / 2.0;
    double states = 84 * m + facesPerCell * (24 + 108 * m);
    double matrixAndFactors =
        facesPerCell
            * (2 * faces - 1)
            * (16 * m * m + (m == 1 ? 4 : 12))
            * (dimension == 2 ? 1.1 : 1);

    return 4 * faces * faces
        + states
        + matrixAndFactors * withLevels(MULTIGRID[Math.min(faces, MULTIGRID.length - 1)])
        + facesPerCell * m * vectorBytes();
  }

  /** The same for the system that {@link Numerics#newSystem} chooses. */
  public double systemBytes(int m) {
    if (!isCellCentred) {
      return traceSystemBytes(m);
    }
    double states = 108 * m + 16 * m * m + faces * (8 + 29 * m + 4 * m * m);
    double matrixAndFactors = (faces + 1) * (16 * m * m + (m == 1 ? 6 : 12));
    return states + matrixAndFactors * withLevels(CELL_MULTIGRID) + m * vectorBytes();
  }

  private double withLevels(double levels) {
    return solver.preconditioner() == SolverSettings.Preconditioning.ILU0 ? 1 : 1 + levels;
  }

  private int vectorBytes() {
    return Double.BYTES
        * (solver.method() == SolverSettings.Method.GMRES ? solver.restart() + 3 : 7);
  }

  /** The bytes for each cell of the two-point fluxes and their blend with the consistent ones. */
  public double blendBytes() {
    return 12 + (isOrthogonal ? 16 : 38) * faces;
  }
}
