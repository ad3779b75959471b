package traceflow.discretization.hybrid;

import java.util.Arrays;
import traceflow.discretization.LocalDofs;
import traceflow.linalg.BlockMatrix;

/** Applies the boundary conditions of a {@link FaceState} to the rows of a trace system. */
final class BoundaryRows {
  /** The owned faces that are no degree of freedom. Their rows only keep the traces at 0. */
  final int[] noFlowFaces;

  private final int[] otherFaces;
  private final FaceState faces;
  private final int n;

  BoundaryRows(LocalDofs dofs, FaceState faces) {
    this.faces = faces;
    n = faces.n;
    int[] all = dofs.domain().boundaryFaces();
    noFlowFaces = Arrays.stream(all).filter(dofs::isNoFlow).toArray();
    otherFaces = Arrays.stream(all).filter(face -> !dofs.isNoFlow(face)).toArray();
  }

  /** Puts the Dirichlet values into a guess of the traces, so that their corrections are 0. */
  void setGuess(double[] guess) {
    for (int face : otherFaces) {
      for (int i = 0; i < n; i++) {
        guess[face * n + i] =
            faces.hasFixedTrace(face, i) ? faces.fixedValue(face, i) : guess[face * n + i];
      }
    }
    for (int face : noFlowFaces) {
      Arrays.fill(guess, n * face, n * face + n, 0);
    }
  }

  /**
   * Changes the assembled rows. {@code diagonalOffsets} locates each face's diagonal block in the
   * matrix.
   */
  void impose(
      BlockMatrix matrix, int[] diagonalOffsets, double[] residual, boolean balancesFluxes) {
    for (int face : noFlowFaces) {
      for (int i = 0; i < n; i++) {
        matrix.values()[diagonalOffsets[face] + i * (n + 1)] = 1;
      }
    }
    for (int face : otherFaces) {
      for (int i = 0; i < n; i++) {
        if (faces.kinds[face * n + i] == FaceState.RELATIVE_VELOCITY) {
          residual[face * n + i] -= residual[face * n + (i + 1) % n] + faces.fixedValue(face, i);
          matrix.subtractEquation(face, i, (i + 1) % n);
        }
      }
      for (int i = 0, k = face * n; i < n; i++, k++) {
        if (faces.kinds[k] == FaceState.FIXED_TRACE) {
          residual[k] = 0;
          matrix.isolate(face, i);
        } else if (faces.kinds[k] == FaceState.BALANCE && faces.fixedValue(face, i) != 0) {
          residual[k] -= faces.fixedValue(face, i) / (balancesFluxes ? 1 : faces.mobility[k]);
        }
      }
    }
  }
}
