package traceflow.hybrid;

import com.carrotsearch.hppc.ByteArrayList;
import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import traceflow.mesh.CellShape;
import traceflow.mesh.Mesh;
import traceflow.partition.Subdomain;

/**
 * The traces that each of a rank's cells touches. A <em>port</em> is a trace as one cell sees it: a
 * face that is not a wall, or a link to a hub. A hub is one trace that any cells on any ranks
 * share, as those along a well do. Links are numbered after the rank's faces.
 */
public final class Ports {
  /** The most links, and so the most ports, of one cell. */
  public static final int MAX_LINKS = 4;

  public static final int MAX = CellShape.MAX_FACES + MAX_LINKS;

  /**
   * All the links of the mesh.
   *
   * @param hubs by link, rising from 0
   * @param cells by link: its cell, or -1 on a rank that does not store it
   */
  public record Links(int[] hubs, int[] cells) {
    public static final Links NONE = new Links(new int[0], new int[0]);

    public int count() {
      return hubs.length;
    }

    int hubCount() {
      return hubs.length == 0 ? 0 : hubs[hubs.length - 1] + 1;
    }
  }

  private final Subdomain domain;
  private final Links links;
  private final BitSet walls = new BitSet();
  final int[] starts;
  final int[] traces;
  private final byte[] signs;

  /** Every face, and no link. Collective. */
  public Ports(Subdomain domain) {
    this(domain, face -> false, Links.NONE);
  }

  /**
   * Collective.
   *
   * @param isWall whether nothing ever crosses an owned face
   */
  public Ports(Subdomain domain, IntPredicate isWall, Links links) {
    this.domain = domain;
    this.links = links;
    double[] flags = new double[domain.faceCount()];
    Arrays.setAll(flags, face -> face < domain.ownedFaceCount() && isWall.test(face) ? 1 : 0);
    domain.faces().halo(1).update(flags);
    IntStream.range(0, flags.length).filter(face -> flags[face] != 0).forEach(walls::set);
    int[] byCell =
        IntStream.range(0, links.count())
            .filter(link -> links.cells()[link] >= 0)
            .boxed()
            .sorted(Comparator.comparingInt(link -> links.cells()[link]))
            .mapToInt(link -> link)
            .toArray();
    Mesh mesh = domain.mesh();
    starts = new int[domain.cellCount() + 1];
    IntArrayList touched = new IntArrayList(mesh.slotCount() + byCell.length);
    ByteArrayList directions = new ByteArrayList(mesh.slotCount() + byCell.length);
    for (int cell = 0, next = 0; cell < domain.cellCount(); cell++) {
      for (int slot = mesh.firstSlot(cell); slot < mesh.firstSlot(cell + 1); slot++) {
        if (!isWall(domain.face(slot))) {
          touched.add(domain.face(slot));
          directions.add((byte) domain.sign(slot));
        }
      }
      for (; next < byCell.length && links.cells()[byCell[next]] == cell; next++) {
        touched.add(traceOf(byCell[next]));
        directions.add((byte) 1);
      }
      starts[cell + 1] = touched.size();
    }
    traces = touched.toArray();
    signs = directions.toArray();
  }

  public Subdomain domain() {
    return domain;
  }

  public Links links() {
    return links;
  }

  public boolean isWall(int face) {
    return walls.get(face);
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
    while (end > starts[cell] && linkOf(traces[end - 1]) >= 0) {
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
    return domain.faceCount() + links.count();
  }

  public int traceOf(int link) {
    return domain.faceCount() + link;
  }

  /** Negative for a face. */
  public int linkOf(int trace) {
    return trace - domain.faceCount();
  }

  /** The port by which a cell touches a trace. */
  public int portOf(int cell, int trace) {
    int port = starts[cell];
    while (traces[port] != trace) {
      port++;
    }
    return port;
  }
}
