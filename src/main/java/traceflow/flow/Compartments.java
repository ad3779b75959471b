package traceflow.flow;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.MessageBuffers;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.Places;
import traceflow.partition.Subdomain;

/**
 * The parts of the mesh that no face or well joins to each other, as inactive cells and impermeable
 * faces leave them. All ranks number them alike, in the order of their first cells.
 */
final class Compartments {
  private final Subdomain domain;
  private final int[] ofCell;

  /** By compartment: the least global id of its cells, and its wells. */
  private final long[] firstCells;

  private final int[][] wells;

  /** Collective. */
  Compartments(LocalDofs dofs) {
    domain = dofs.domain();
    int[] roots = localRoots();
    double[] least = new double[roots.length];
    Arrays.fill(least, Double.POSITIVE_INFINITY);
    for (int cell = 0; cell < roots.length; cell++) {
      lower(least, roots[cell], (double) domain.mesh().cellId(cell));
    }
    double[] ofWell = spreadLeastIds(dofs, roots, least);
    long[] own =
        IntStream.range(0, roots.length)
            .filter(
                cell ->
                    domain.owns(cell) && (long) least[roots[cell]] == domain.mesh().cellId(cell))
            .mapToLong(domain.mesh()::cellId)
            .toArray();
    firstCells =
        Arrays.stream(MessageBuffers.join(domain.comm().allGather(own))).sorted().toArray();
    ofCell =
        Arrays.stream(roots)
            .map(root -> Arrays.binarySearch(firstCells, (long) least[root]))
            .toArray();
    wells = new int[count()][];
    Arrays.setAll(
        wells,
        c ->
            IntStream.range(0, ofWell.length)
                .filter(well -> (long) ofWell[well] == firstCells[c])
                .toArray());
  }

  /** By cell: one cell for all those that this rank's own faces join, found by union-find. */
  private int[] localRoots() {
    int[] parents = IntStream.range(0, domain.cellCount()).toArray();
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      int first = find(parents, domain.firstCell(face));
      int second = find(parents, domain.lastCell(face));
      parents[Math.max(first, second)] = Math.min(first, second);
    }
    return IntStream.range(0, parents.length).map(cell -> find(parents, cell)).toArray();
  }

  private static int find(int[] parents, int cell) {
    int at = cell;
    while (parents[at] != at) {
      parents[at] = parents[parents[at]];
      at = parents[at];
    }
    return at;
  }

  /**
   * Passes each root's least cell id on through ghost faces and wells, until none changes. Returns
   * that id for each well.
   */
  private double[] spreadLeastIds(LocalDofs dofs, int[] roots, double[] least) {
    Halo halo = domain.faces().halo(1);
    double[] ofFace = new double[domain.faceCount()];
    double[] ofWell = new double[dofs.perforations().wellCount()];
    int[] wellOf = dofs.perforations().wells();
    int[] cellOf = dofs.perforations().cells();
    boolean hasChanged;
    do {
      hasChanged = false;
      for (int face = 0; face < domain.ownedFaceCount(); face++) {
        ofFace[face] = least[roots[domain.firstCell(face)]];
      }
      halo.update(ofFace);
      Arrays.fill(ofWell, Double.POSITIVE_INFINITY);
      IntStream.range(0, wellOf.length)
          .filter(k -> cellOf[k] >= 0)
          .forEach(k -> lower(ofWell, wellOf[k], least[roots[cellOf[k]]]));
      Arrays.setAll(ofWell, well -> domain.comm().min(ofWell[well]));
      for (int cell = 0; cell < roots.length; cell++) {
        for (int dof = dofs.first(cell); dof < dofs.first(cell + 1); dof++) {
          int perforation = dofs.perforationOf(dofs.trace(dof));
          hasChanged |=
              lower(
                  least,
                  roots[cell],
                  perforation < 0 ? ofFace[dofs.trace(dof)] : ofWell[wellOf[perforation]]);
        }
      }
    } while (domain.comm().any(hasChanged));
    return ofWell;
  }

  private static boolean lower(double[] values, int at, double value) {
    boolean isLower = value < values[at];
    values[at] = Math.min(values[at], value);
    return isLower;
  }

  int count() {
    return firstCells.length;
  }

  int of(int cell) {
    return ofCell[cell];
  }

  boolean isFirstCell(int cell) {
    return domain.mesh().cellId(cell) == firstCells[ofCell[cell]];
  }

  int[] wells(int compartment) {
    return wells[compartment];
  }

  /** Names a compartment in a message. Collective. */
  String describe(int compartment) {
    String place =
        IntStream.range(0, ofCell.length)
            .filter(cell -> ofCell[cell] == compartment && isFirstCell(cell))
            .mapToObj(cell -> Places.cell(domain, cell))
            .findFirst()
            .orElse("");
    return count() == 1
        ? "the domain"
        : "the compartment with " + domain.comm().firstNonEmpty(place);
  }
}
