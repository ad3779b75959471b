package traceflow.flow;

import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.MessageBuffers;
import traceflow.comm.Reduction;
import traceflow.comm.halo.Halo;
import traceflow.discretization.LocalDofs;
import traceflow.discretization.Perforations;
import traceflow.discretization.Places;
import traceflow.mesh.UnionFind;
import traceflow.partition.Subdomain;
import traceflow.well.WellControls;

/**
 * The <em>parts</em> of the mesh are what no face joins, as inactive cells and impermeable faces
 * leave them. All ranks number them alike, in the order of their first cells. A compartment is one
 * part, or several that open wells join, and has the number of the first.
 */
final class Compartments {
  /** By well of this rank: its compartment, or for a shut well that of its highest cell. */
  final int[] ofWell;

  private final Subdomain domain;
  private final Perforations perforations;
  private final int[] partOfCell;
  private final double[] partOfPerforation;

  /** By part: the least global id of its cells, and its compartment. */
  private final long[] firstCells;

  private final double[] ofPart;

  /** By well: whether it joins its parts. */
  private final boolean[] isOpen;

  /** Starts with all wells shut. Collective. */
  Compartments(LocalDofs dofs) {
    domain = dofs.domain();
    perforations = dofs.perforations();
    int[] roots = localRoots();
    double[] least = new double[roots.length];
    Arrays.fill(least, Double.POSITIVE_INFINITY);
    for (int cell = 0; cell < roots.length; cell++) {
      lower(least, roots[cell], (double) domain.mesh().cellId(cell));
    }
    spreadLeastIds(dofs, roots, least);
    long[] own =
        IntStream.range(0, roots.length)
            .filter(
                cell ->
                    domain.owns(cell) && (long) least[roots[cell]] == domain.mesh().cellId(cell))
            .mapToLong(domain.mesh()::cellId)
            .toArray();
    firstCells =
        Arrays.stream(MessageBuffers.join(domain.comm().allGather(own))).sorted().toArray();
    partOfCell =
        Arrays.stream(roots)
            .map(root -> Arrays.binarySearch(firstCells, (long) least[root]))
            .toArray();
    partOfPerforation =
        Arrays.stream(perforations.cells())
            .mapToDouble(cell -> cell < 0 ? 0 : partOfCell[cell])
            .toArray();
    perforations.cellsToHolders(1).copy(partOfPerforation);
    ofPart = new double[firstCells.length];
    ofWell = new int[perforations.wellCount()];
    isOpen = new boolean[ofWell.length];
    joinParts();
  }

  /** Joins the parts anew if a well has opened or shut. Collective. */
  void update(WellControls controls) {
    boolean hasChanged = false;
    for (int well = 0; well < isOpen.length; well++) {
      hasChanged |= isOpen[well] == controls.isShut(well);
      isOpen[well] = !controls.isShut(well);
    }
    if (ofPart.length > 1 && domain.comm().any(hasChanged)) {
      joinParts();
    }
  }

  /** Passes each part's number on through the open wells, until none changes. Collective. */
  private void joinParts() {
    for (int part = 0; part < ofPart.length; part++) {
      ofPart[part] = part;
    }
    boolean hasChanged;
    do {
      hasChanged = false;
      for (int well = 0; well < isOpen.length; well++) {
        int first = perforations.first(well);
        int end = isOpen[well] ? perforations.first(well + 1) : first + 1;
        ofWell[well] = ofPart.length;
        for (int k = first; k < end; k++) {
          ofWell[well] = Math.min(ofWell[well], (int) ofPart[(int) partOfPerforation[k]]);
        }
        for (int k = first; k < end; k++) {
          hasChanged |= lower(ofPart, (int) partOfPerforation[k], ofWell[well]);
        }
      }
      domain.comm().allReduce(ofPart, ofPart.length, Reduction.MIN);
    } while (domain.comm().any(hasChanged));
  }

  /** By cell: one cell for all those that this rank's own faces join, found by union-find. */
  private int[] localRoots() {
    UnionFind sets = new UnionFind(domain.cellCount());
    for (int face = 0; face < domain.ownedFaceCount(); face++) {
      sets.join(domain.firstCell(face), domain.lastCell(face));
    }
    return IntStream.range(0, domain.cellCount()).map(sets::least).toArray();
  }

  /** Passes each root's least cell id on through ghost faces, until none changes. */
  private void spreadLeastIds(LocalDofs dofs, int[] roots, double[] least) {
    Halo halo = domain.faces().halo(1);
    double[] ofFace = new double[domain.faceCount()];
    boolean hasChanged;
    do {
      hasChanged = false;
      for (int face = 0; face < domain.ownedFaceCount(); face++) {
        ofFace[face] = least[roots[domain.firstCell(face)]];
      }
      halo.update(ofFace);
      for (int cell = 0; cell < roots.length; cell++) {
        int first = dofs.first(cell);
        for (int dof = first, end = first + dofs.faceCount(cell); dof < end; dof++) {
          hasChanged |= lower(least, roots[cell], ofFace[dofs.trace(dof)]);
        }
      }
    } while (domain.comm().any(hasChanged));
  }

  private static boolean lower(double[] values, int at, double value) {
    boolean isLower = value < values[at];
    values[at] = Math.min(values[at], value);
    return isLower;
  }

  int partCount() {
    return firstCells.length;
  }

  /**
   * Whether a number is a compartment's, and not that of a part which has joined an earlier one.
   */
  boolean exists(int compartment) {
    return ofPart[compartment] == compartment;
  }

  int of(int cell) {
    return (int) ofPart[partOfCell[cell]];
  }

  boolean isFirstCell(int cell) {
    return domain.mesh().cellId(cell) == firstCells[of(cell)];
  }

  /** Names a compartment in a message. Collective. */
  String describe(int compartment) {
    String place =
        IntStream.range(0, partOfCell.length)
            .filter(cell -> of(cell) == compartment && isFirstCell(cell))
            .mapToObj(cell -> Places.cell(domain, cell))
            .findFirst()
            .orElse("");
    return Arrays.stream(ofPart).allMatch(first -> first == 0)
        ? "the domain"
        : "the compartment with " + domain.comm().firstNonEmpty(place);
  }
}
