package traceflow.discretization;

import com.carrotsearch.hppc.ByteArrayList;
import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import traceflow.mesh.Mesh;
import traceflow.partition.Subdomain;

/**
 * The local degrees of freedom of each cell: the pressures outside the cell on which its fluxes
 * depend. They are the traces on its faces, without the no-flow faces, and then the wellbore
 * pressures at its perforations.
 *
 * <p>A <em>trace</em> index numbers the rank's faces, and after them its perforations. Fluxes are
 * stored by trace, so a cell's balance treats a perforation like one more face.
 */
public final class LocalDofs {
  /** The most perforations in one cell. */
  public static final int MAX_PERFORATIONS = 4;

  private final Subdomain domain;
  private final Perforations perforations;
  private final BitSet noFlowFaces = new BitSet();
  private final int[] starts;
  private final int[] traces;
  private final byte[] signs;
  private final int most;

  /** Every face is a degree of freedom, and there are no wells. Collective. */
  public LocalDofs(Subdomain domain) {
    this(domain, face -> false, Perforations.none(domain.comm()));
  }

  /**
   * Collective.
   *
   * @param isNoFlow whether nothing ever crosses an owned face
   */
  public LocalDofs(Subdomain domain, IntPredicate isNoFlow, Perforations perforations) {
    this.domain = domain;
    this.perforations = perforations;
    double[] flags = new double[domain.faceCount()];
    Arrays.setAll(flags, face -> face < domain.ownedFaceCount() && isNoFlow.test(face) ? 1 : 0);
    domain.faces().halo(1).update(flags);
    IntStream.range(0, flags.length).filter(face -> flags[face] != 0).forEach(noFlowFaces::set);
    int[] byCell =
        IntStream.range(0, perforations.count())
            .filter(perforation -> perforations.cells()[perforation] >= 0)
            .boxed()
            .sorted(Comparator.comparingInt(perforation -> perforations.cells()[perforation]))
            .mapToInt(perforation -> perforation)
            .toArray();
    Mesh mesh = domain.mesh();
    starts = new int[domain.cellCount() + 1];
    IntArrayList traceList = new IntArrayList(mesh.halfFaceCount() + byCell.length);
    ByteArrayList signList = new ByteArrayList(mesh.halfFaceCount() + byCell.length);
    for (int cell = 0, next = 0; cell < domain.cellCount(); cell++) {
      for (int half = mesh.firstHalfFace(cell); half < mesh.firstHalfFace(cell + 1); half++) {
        if (!isNoFlow(domain.face(half))) {
          traceList.add(domain.face(half));
          signList.add((byte) domain.sign(half));
        }
      }
      for (; next < byCell.length && perforations.cells()[byCell[next]] == cell; next++) {
        traceList.add(traceOf(byCell[next]));
        signList.add((byte) 1);
      }
      starts[cell + 1] = traceList.size();
    }
    traces = traceList.toArray();
    signs = signList.toArray();
    most =
        (int)
            domain
                .comm()
                .max(IntStream.range(0, domain.cellCount()).map(this::count).max().orElse(0));
  }

  public Subdomain domain() {
    return domain;
  }

  public Perforations perforations() {
    return perforations;
  }

  /** The most degrees of freedom that any cell has, on any rank. */
  public int most() {
    return most;
  }

  public boolean isNoFlow(int face) {
    return noFlowFaces.get(face);
  }

  /** A cell's first degree of freedom. Its last is just before the next cell's first. */
  public int first(int cell) {
    return starts[cell];
  }

  public int count(int cell) {
    return starts[cell + 1] - starts[cell];
  }

  /** How many of a cell's degrees of freedom are faces. Its perforations follow them. */
  public int faceCount(int cell) {
    int end = starts[cell + 1];
    while (end > starts[cell] && perforationOf(traces[end - 1]) >= 0) {
      end--;
    }
    return end - starts[cell];
  }

  public int trace(int dof) {
    return traces[dof];
  }

  /** 1 if a positive flux on the trace leaves the cell of this degree of freedom, otherwise -1. */
  public int sign(int dof) {
    return signs[dof];
  }

  /** The rank's faces and perforations. */
  public int traceCount() {
    return domain.faceCount() + perforations.count();
  }

  public int traceOf(int perforation) {
    return domain.faceCount() + perforation;
  }

  /** Negative if the trace is a face. */
  public int perforationOf(int trace) {
    return trace - domain.faceCount();
  }

  /** A perforation's cell if this rank owns that cell, and otherwise -1. */
  public int ownedCellOf(int perforation) {
    int cell = perforations.cells()[perforation];
    return cell >= 0 && domain.owns(cell) ? cell : -1;
  }

  /** A cell's degree of freedom on one of its traces. */
  public int dofOf(int cell, int trace) {
    int dof = starts[cell];
    while (traces[dof] != trace) {
      dof++;
    }
    return dof;
  }
}
