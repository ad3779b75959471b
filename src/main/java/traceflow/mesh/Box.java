package traceflow.mesh;

import java.util.Arrays;
import java.util.List;
import traceflow.comm.Communicator;

/**
 * A box with one corner at the origin, cut into equal bricks and each brick into simplices along
 * its diagonal (1 segment, 2 triangles or 6 tetrahedra). Each rank generates only its own slice.
 *
 * @param size the length along each axis, in m
 * @param cells the number of bricks along each axis
 */
public record Box(double[] size, int[] cells, CellShape shape) implements MeshSource {
  private static final List<String> SIDES = List.of("xmin", "xmax", "ymin", "ymax", "zmin", "zmax");

  /** By dimension: the order in which each simplex's vertices step along the axes. */
  private static final int[][][] PATHS = {
    {{0}}, {{0, 1}, {1, 0}}, {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}}
  };

  @Override
  public MeshOutline outline(Communicator comm) {
    return new MeshOutline(
        shape.dimension(),
        (long) cellCount(),
        (long) Arrays.stream(cells).asDoubleStream().reduce(1, (product, n) -> product * (n + 1)),
        Labels.of(List.of()),
        Labels.of(SIDES.subList(0, 2 * shape.dimension())));
  }

  /** A double, since a slip in the case may ask for more than a long holds. */
  private double cellCount() {
    return Arrays.stream(cells)
        .asDoubleStream()
        .reduce(PATHS[shape.dimension() - 1].length, (product, n) -> product * n);
  }

  @Override
  public double readingBytes() {
    return 0;
  }

  @Override
  public MeshSource coarsened(long most) {
    return cellCount() <= most
        ? this
        : new Box(size, Arrays.stream(cells).map(n -> (n + 1) / 2).toArray(), shape)
            .coarsened(most);
  }

  @Override
  public Mesh slice(Communicator comm) {
    int dimension = shape.dimension();
    int[][] paths = PATHS[dimension - 1];
    MeshOutline outline = outline(comm);
    MeshBuilder builder = new MeshBuilder();
    int[] corners = new int[shape.vertexCount()];
    int[] sides = new int[shape.vertexCount()];
    int[] at = new int[3];
    long end = outline.sliceStart(comm.rank() + 1, comm.size());
    for (long id = outline.sliceStart(comm.rank(), comm.size()); id < end; id++) {
      long brick = id / paths.length;
      for (int axis = 0; axis < dimension; axis++) {
        at[axis] = (int) (brick % cells[axis]);
        brick /= cells[axis];
      }
      for (int k = 0; k < corners.length; k++) {
        if (k > 0) {
          at[paths[(int) (id % paths.length)][k - 1]]++;
        }
        corners[k] = builder.shareVertex(vertexId(at), place(at, 0), place(at, 1), place(at, 2));
        sides[k] = sidesAt(at);
      }
      builder.addCell(id, shape, Labels.NONE, corners);
      for (int face = 0; face < shape.faceCount(); face++) {
        int common = -1;
        for (int k = 0; k < shape.faceVertexCount(face); k++) {
          common &= sides[shape.faceVertex(face, k)];
        }
        builder.labelFace(
            face, common == 0 ? Labels.NONE : 1 + Integer.numberOfTrailingZeros(common));
      }
    }
    return builder.build(outline);
  }

  private long vertexId(int[] at) {
    long id = 0;
    for (int axis = cells.length - 1; axis >= 0; axis--) {
      id = id * (cells[axis] + 1L) + at[axis];
    }
    return id;
  }

  private double place(int[] at, int axis) {
    return axis < cells.length ? size[axis] * ((double) at[axis] / cells[axis]) : 0;
  }

  /** One bit for each side that a grid point lies on. */
  private int sidesAt(int[] at) {
    int sides = 0;
    for (int axis = 0; axis < cells.length; axis++) {
      sides |= (at[axis] == 0 ? 1 : at[axis] == cells[axis] ? 2 : 0) << (2 * axis);
    }
    return sides;
  }
}
