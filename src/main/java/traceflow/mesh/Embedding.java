package traceflow.mesh;

import java.util.List;
import java.util.Optional;

/**
 * What the fractures make of a cell.
 *
 * @param segment present if the cell is a part of a fracture, and not of the matrix
 * @param faces those that it has beside its shape's
 * @param openFractions by face of either kind: the share of its area that no fracture lies on
 * @param resistances by face: the inverse transmissibility of the fractures between it and the
 *     cell's centroid, in 1/m3
 */
public record Embedding(
    Optional<FractureSegment> segment,
    List<EmbeddedFace> faces,
    double[] openFractions,
    double[] resistances) {
  public static final Embedding NONE =
      new Embedding(Optional.empty(), List.of(), new double[0], new double[0]);

  public double openFraction(int face) {
    return face < openFractions.length ? openFractions[face] : 1;
  }

  public double resistance(int face) {
    return face < resistances.length ? resistances[face] : 0;
  }

  /** Whether a fracture covers a face, or seals it. */
  public boolean closes(int face) {
    return openFraction(face) == 0 || resistance(face) == Double.POSITIVE_INFINITY;
  }
}
