package traceflow.fracture;

import com.carrotsearch.hppc.IntArrayList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;

/**
 * Groups the pieces of one flat fracture into segments. A sliver joins a neighbour, since its tiny
 * volume would limit the time step and spoil the matrix.
 */
final class Slivers {
  /** A piece is a sliver if it is under this fraction of its cell's section. */
  private static final double SLIVER = 0.05;

  /** Lengths and areas within this fraction count as equal, so that like cells choose alike. */
  private static final double TIE = 1e-4;

  static final int NONE = -1;

  /** By piece: the main piece of its segment, or {@link #NONE} if it is left out. */
  final int[] mainPieces;

  private final List<Piece> pieces;

  /** By the key of a face: the pieces that have an edge on it. */
  private final Map<Long, IntArrayList> onFaces = new HashMap<>();

  /** The pieces are in the order of their ids. */
  Slivers(List<Piece> pieces, Tolerances tolerances) {
    this.pieces = pieces;
    mainPieces = new int[pieces.size()];
    List<Integer> slivers = new ArrayList<>();
    List<Integer> negligible = new ArrayList<>();
    for (int k = 0; k < pieces.size(); k++) {
      Piece piece = pieces.get(k);
      for (Piece.Edge edge : piece.edges()) {
        if (edge.label() != Piece.Edge.TIP) {
          onFaces.computeIfAbsent(edge.key(), key -> new IntArrayList(2)).add(k);
        }
      }
      boolean isNegligible =
          tolerances.isNegligibleArea(piece.area(), piece.hull().diameter())
              || !(piece.hull().area() > 0);
      mainPieces[k] = isNegligible || piece.area() < SLIVER * piece.host().sectionArea() ? NONE : k;
      if (mainPieces[k] == NONE) {
        (isNegligible ? negligible : slivers).add(k);
      }
    }
    slivers.sort(Comparator.comparingLong(k -> -Math.round(Math.log(pieces.get(k).area()) / TIE)));
    for (int sliver : slivers) {
      // It joins only a main piece, so that a long and narrow fracture keeps many segments.
      int neighbor = bestNeighbor(sliver, other -> mainPieces[other] == other);
      mainPieces[sliver] = neighbor == NONE ? sliver : neighbor;
    }
    boolean hasJoined = true;
    while (hasJoined) {
      hasJoined = negligible.removeIf(this::joinAnyNeighbor);
    }
  }

  private boolean joinAnyNeighbor(int piece) {
    int neighbor = bestNeighbor(piece, other -> mainPieces[other] != NONE);
    mainPieces[piece] = neighbor == NONE ? NONE : mainPieces[neighbor];
    return neighbor != NONE;
  }

  /** The eligible one with the longest common edge, and among such the first; or {@link #NONE}. */
  private int bestNeighbor(int piece, IntPredicate isEligible) {
    int best = NONE;
    double longest = 0;
    for (Piece.Edge edge : pieces.get(piece).edges()) {
      int other = beyond(piece, edge);
      if (other != NONE
          && isEligible.test(other)
          && edge.length() > (other < best ? 1 - TIE : 1 + TIE) * longest) {
        best = other;
        longest = edge.length();
      }
    }
    return best;
  }

  /** The piece on the other side of an edge, or {@link #NONE}. */
  int beyond(int piece, Piece.Edge edge) {
    IntArrayList sides = onFaces.get(edge.key());
    return edge.label() == Piece.Edge.TIP || sides == null || sides.size() != 2
        ? NONE
        : sides.get(0) + sides.get(1) - piece;
  }
}
