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
 * The traces that each of a rank's cells touches. A <em>port</em> is a trace as one cell sees it: a
 * face that is not a wall, or a link to a hub. A hub is one trace that any cells on any ranks
 * share, as those along a well do. Links are numbered after the rank's faces.
 */
public final class LocalDofs {
  /** The most links, and so the most ports, of one cell. */
  public static final int MAX_PERFORATIONS = 4;

  /**
   * All the links of the mesh.
   *
   * @param hubs by link, rising from 0
   * @param cells by link: its cell, or -1 on a rank that does not store it
   */
  public record Perforations(int[] wells, int[] cells) {
    public static final Perforations NONE = new Perforations(new int[0], new int[0]);

    public int count() {
      return wells.length;
    }

    public int wellCount() {
      return wells.length == 0 ? 0 : wells[wells.length - 1] + 1;
    }
  }

  private final Subdomain domain;
  private final Perforations perforations;
  private final BitSet noFlowFaces = new BitSet();
  final int[] starts;
  final int[] traces;
  private final byte[] signs;
  private final int most;

  /** Every face, and no link. Collective. */
  public LocalDofs(Subdomain domain) {
    this(domain, face -> false, Perforations.NONE);
  }

  /**
   * Collective.
   *
   * @param isNoFlow whether nothing ever crosses an owned face
   */
  public LocalDofs(Subdomain domain, IntPredicate isWall, Perforations perforations) {
    this.domain = domain;
    this.perforations = perforations;
    double[] flags = new double[domain.faceCount()];
    Arrays.setAll(flags, face -> face < domain.ownedFaceCount() && isWall.test(face) ? 1 : 0);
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
    IntArrayList touched = new IntArrayList(mesh.halfFaceCount() + byCell.length);
    ByteArrayList directions = new ByteArrayList(mesh.halfFaceCount() + byCell.length);
    for (int cell = 0, next = 0; cell < domain.cellCount(); cell++) {
      for (int halfFace = mesh.firstHalfFace(cell);
          halfFace < mesh.firstHalfFace(cell + 1);
          halfFace++) {
        if (!isNoFlow(domain.face(halfFace))) {
          touched.add(domain.face(halfFace));
          directions.add((byte) domain.sign(halfFace));
        }
      }
      for (; next < byCell.length && perforations.cells()[byCell[next]] == cell; next++) {
        touched.add(traceOf(byCell[next]));
        directions.add((byte) 1);
      }
      starts[cell + 1] = touched.size();
    }
    traces = touched.toArray();
    signs = directions.toArray();
    most =
        (int)
            domain
                .comm()
                .max(IntStream.range(0, domain.cellCount()).map(this::count).max().orElse(0));
  }

  /** The most degrees of freedom that any cell has, on any rank. */
  public int most() {
    return most;
  }

  public Subdomain domain() {
    return domain;
  }

  public Perforations perforations() {
    return perforations;
  }

  public boolean isNoFlow(int face) {
    return noFlowFaces.get(face);
  }

  /** A cell's first port; its last is just before the next cell's first. */
  public int first(int cell) {
    return starts[cell];
  }

  public int count(int cell) {
    return starts[cell + 1] - starts[cell];
  }

  /** The count of a cell's ports that are faces; its links follow them. */
  public int faceCount(int cell) {
    int end = starts[cell + 1];
    while (end > starts[cell] && perforationOf(traces[end - 1]) >= 0) {
      end--;
    }
    return end - starts[cell];
  }

  public int trace(int port) {
    return traces[port];
  }

  /** 1 if the trace's flux leaves the port's cell, otherwise -1. */
  public int sign(int port) {
    return signs[port];
  }

  /** The rank's faces, and all links. */
  public int traceCount() {
    return domain.faceCount() + perforations.count();
  }

  public int traceOf(int perforation) {
    return domain.faceCount() + perforation;
  }

  /** Negative for a face. */
  public int perforationOf(int trace) {
    return trace - domain.faceCount();
  }

  /** The port by which a cell touches a trace. */
  public int dofOf(int cell, int trace) {
    int port = starts[cell];
    while (traces[port] != trace) {
      port++;
    }
    return port;
  }
}
