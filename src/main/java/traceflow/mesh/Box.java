package traceflow.mesh;

import com.carrotsearch.hppc.BitMixer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;

/**
 * A box, cut into bricks and each brick into cells of one shape. Each rank generates only its own
 * slice.
 *
 * @param size the length along each axis, in m
 * @param cells the number of bricks along each axis
 * @param isMirrored each brick is cut as its mirror image in x would be
 * @param planes by axis, the coordinates between the bricks and at both ends; empty if the bricks
 *     are equal and start at 0
 */
public record Box(
    double[] size, int[] cells, CellShape shape, boolean isMirrored, double[][] planes)
    implements MeshSource {
  /** The group names of the lower and the upper side along each axis. */
  public static final List<String> SIDES = List.of("xmin", "xmax", "ymin", "ymax", "zmin", "zmax");

  public Box(double[] size, int[] cells, CellShape shape) {
    this(size, cells, shape, false);
  }

  public Box(double[] size, int[] cells, CellShape shape, boolean isMirrored) {
    this(size, cells, shape, isMirrored, new double[0][]);
  }

  /** A box with uneven spacing, from the widths of its bricks along each axis. */
  public static Box ofWidths(double[][] widths, CellShape shape, boolean isMirrored) {
    double[][] planes = new double[widths.length][];
    for (int axis = 0; axis < widths.length; axis++) {
      planes[axis] = new double[widths[axis].length + 1];
      for (int k = 0; k < widths[axis].length; k++) {
        planes[axis][k + 1] = planes[axis][k] + widths[axis][k];
      }
    }
    return new Box(
        Stream.of(planes).mapToDouble(along -> along[along.length - 1]).toArray(),
        Stream.of(widths).mapToInt(along -> along.length).toArray(),
        shape,
        isMirrored,
        planes);
  }

  /** The same box from 0, with each brick this many times as wide as the one before, by axis. */
  public Box graded(double[] growth) {
    return withPlanes(
        cells,
        (axis, k) -> {
          double rate = Math.log(growth[axis]);
          return size[axis]
              * (rate == 0
                  ? (double) k / cells[axis]
                  : Math.expm1(k * rate) / Math.expm1(cells[axis] * rate));
        });
  }

  /** The same box, moved by a vector in m. */
  public Box movedBy(double[] shift) {
    return withPlanes(cells, (axis, k) -> shift[axis] + coordinate(k, axis));
  }

  /** {@code plane} gives the coordinate from the axis and the plane's number. */
  private Box withPlanes(int[] counts, ToDoubleBiFunction<Integer, Integer> plane) {
    double[][] all = new double[counts.length][];
    Arrays.setAll(
        all,
        axis ->
            IntStream.rangeClosed(0, counts[axis])
                .mapToDouble(k -> plane.applyAsDouble(axis, k))
                .toArray());
    return new Box(size, counts, shape, isMirrored, all);
  }

  /** Whether rounding leaves some brick's width with fewer than about four digits. */
  public boolean hasVanishingWidth() {
    return Stream.of(planes)
        .anyMatch(
            along ->
                IntStream.range(1, along.length)
                    .anyMatch(k -> !(along[k] - along[k - 1] > 1e4 * Math.ulp(along[k]))));
  }

  @Override
  public Optional<LogicalGrid> grid() {
    return cellsPerBrick() > 1 ? Optional.empty() : Optional.of(bricks());
  }

  /** The numbering of the bricks. */
  public LogicalGrid bricks() {
    return new LogicalGrid(
        cells[0], cells.length > 1 ? cells[1] : 1, cells.length > 2 ? cells[2] : 1, true);
  }

  /**
   * The cells that a brick is cut into. A digit is a corner of the brick, with one bit for each
   * axis.
   */
  private String[] pattern() {
    return (switch (shape) {
          case SEGMENT -> "01";
          case TRIANGLE -> "013 023";
          case TETRAHEDRON -> "0137 0157 0237 0267 0457 0467";
          case QUADRILATERAL -> "0132";
          case HEXAHEDRON -> "01324576";
          case PRISM -> "013457 032476";
          case PYRAMID -> "15730 23760 46750";
        })
        .split(" ", -1);
  }

  public int cellsPerBrick() {
    return pattern().length;
  }

  /** The number of bricks. It is a double, because a mistyped case may overflow a long. */
  public double brickCount() {
    return Arrays.stream(cells).asDoubleStream().reduce(1, (product, n) -> product * n);
  }

  public double[] brickCenter(long brick) {
    int[] at = position(brick);
    return IntStream.range(0, 3).mapToDouble(axis -> coordinate(at[axis] + 0.5, axis)).toArray();
  }

  @Override
  public MeshOutline outline(Communicator comm) {
    return new MeshOutline(
        Axes.first(shape.dimension()),
        Map.of(shape, (long) cellCount()),
        (long) Arrays.stream(cells).asDoubleStream().reduce(1, (product, n) -> product * (n + 1)),
        Labels.of(List.of()),
        Labels.of(SIDES.subList(0, 2 * shape.dimension())));
  }

  private double cellCount() {
    return brickCount() * cellsPerBrick();
  }

  @Override
  public double readingBytes() {
    return 0;
  }

  @Override
  public MeshSource coarsened(long most) {
    if (cellCount() <= most) {
      return this;
    }
    int[] fewer = Arrays.stream(cells).map(n -> (n + 1) / 2).toArray();
    Box coarser =
        planes.length == 0
            ? new Box(size, fewer, shape, isMirrored)
            : withPlanes(fewer, (axis, k) -> planes[axis][Math.min(2 * k, cells[axis])]);
    return coarser.coarsened(most);
  }

  @Override
  public Mesh slice(Communicator comm) {
    String[] pattern = pattern();
    MeshOutline outline = outline(comm);
    MeshBuilder builder = new MeshBuilder();
    long end = outline.sliceStart(comm.rank() + 1, comm.size());
    for (long id = outline.sliceStart(comm.rank(), comm.size()); id < end; id++) {
      addCell(builder, id, position(id / pattern.length), pattern[(int) (id % pattern.length)]);
    }
    return builder.build(outline);
  }

  /** This many bricks, spread over the box at random. The box must have at least as many. */
  public Mesh sample(Communicator comm, int bricks) {
    String[] pattern = pattern();
    long stride = (long) brickCount() / bricks;
    MeshBuilder builder = new MeshBuilder();
    for (int k = 0; k < bricks; k++) {
      long brick = k * stride + Math.floorMod(BitMixer.mix64(k), stride);
      for (int part = 0; part < pattern.length; part++) {
        addCell(builder, brick * pattern.length + part, position(brick), pattern[part]);
      }
    }
    return builder.build(outline(comm));
  }

  private int[] position(long brick) {
    int[] at = new int[3];
    long rest = brick;
    for (int axis = 0; axis < cells.length; axis++) {
      at[axis] = (int) (rest % cells[axis]);
      rest /= cells[axis];
    }
    return at;
  }

  private void addCell(MeshBuilder builder, long id, int[] brick, String pattern) {
    int[] corners = new int[shape.vertexCount()];
    int[] sides = new int[corners.length];
    int[] at = new int[3];
    for (int k = 0; k < corners.length; k++) {
      for (int axis = 0; axis < 3; axis++) {
        // The faces of pyramids match between bricks only if neighbouring bricks are mirror images.
        int flip =
            (shape == CellShape.PYRAMID ? brick[axis] : 0) + (isMirrored && axis == 0 ? 1 : 0);
        at[axis] = brick[axis] + ((((pattern.charAt(k) - '0') >> axis) ^ flip) & 1);
      }
      corners[k] =
          builder.findOrAddVertex(
              vertexId(at), coordinate(at[0], 0), coordinate(at[1], 1), coordinate(at[2], 2));
      sides[k] = sidesAt(at);
    }
    builder.addCell(id, id, shape, Labels.NONE, corners);
    for (int face = 0; face < shape.faceCount(); face++) {
      int common = -1;
      for (int k = 0; k < shape.faceVertexCount(face); k++) {
        common &= sides[shape.faceVertex(face, k)];
      }
      builder.labelFace(
          face, common == 0 ? Labels.NONE : 1 + Integer.numberOfTrailingZeros(common));
    }
  }

  private long vertexId(int[] at) {
    long id = 0;
    for (int axis = cells.length - 1; axis >= 0; axis--) {
      id = id * (cells[axis] + 1L) + at[axis];
    }
    return id;
  }

  /** {@code bricks} is a whole number, or a half more. */
  private double coordinate(double bricks, int axis) {
    if (axis < planes.length) {
      return (planes[axis][(int) bricks] + planes[axis][(int) Math.ceil(bricks)]) / 2;
    }
    return axis < cells.length ? size[axis] * (bricks / cells[axis]) : 0;
  }

  /**
   * A bit mask of the sides of the box that a grid point lies on, in the order of {@link #SIDES}.
   */
  private int sidesAt(int[] at) {
    int sides = 0;
    for (int axis = 0; axis < cells.length; axis++) {
      sides |= (at[axis] == 0 ? 1 : at[axis] == cells[axis] ? 2 : 0) << (2 * axis);
    }
    return sides;
  }
}
