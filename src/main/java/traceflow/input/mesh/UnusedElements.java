package traceflow.input.mesh;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import traceflow.comm.Communicator;
import traceflow.comm.Texts;
import traceflow.failure.Numbers;

/**
 * The elements of a mesh file that are neither cells nor boundary faces, counted and measured by
 * group. They are reported because the user may expect them to act as fractures, barriers or wells.
 */
final class UnusedElements {
  /** The reason that an element is not used. */
  enum Kind {
    INNER_FACE(
        "face", "faces inside the mesh are passed over, and act as neither fractures nor barriers"),
    OFF_THE_MESH("element", "elements that are neither cells nor faces of cells are passed over"),
    CURVE(
        "segment", "curves in a 3D mesh are passed over, and act as neither wells nor boundaries"),
    POINT("point", "points are passed over, and act as neither wells nor boundaries");

    private final String noun;
    private final String remark;

    Kind(String noun, String remark) {
      this.noun = noun;
      this.remark = remark;
    }
  }

  /** The most groups that a note lists. A fracture network may have thousands. */
  private static final int MAX_NAMED = 100;

  /**
   * A number of elements, and their total length in m or area in m2. The sum is exact, and so does
   * not depend on the number of ranks.
   */
  private record Size(long count, BigDecimal measure) {
    Size plus(Size other) {
      return new Size(count + other.count, measure.add(other.measure));
    }
  }

  private final MeshContent content;
  private final int cellDimension;
  private final double scale;
  private final NodeDirectory.Nodes nodes;

  /** The empty name stands for the elements in no group. */
  private final Map<Kind, Map<String, Size>> sizes = new EnumMap<>(Kind.class);

  UnusedElements(MeshContent content, NodeDirectory.Nodes nodes, int cellDimension, double scale) {
    this.nodes = nodes;
    this.content = content;
    this.cellDimension = cellDimension;
    this.scale = scale;
  }

  private int dimension(Kind kind) {
    return switch (kind) {
      case POINT -> 0;
      case CURVE -> 1;
      case INNER_FACE, OFF_THE_MESH -> cellDimension - 1;
    };
  }

  /** Records an element, given by its index among the elements of its dimension. */
  void add(Kind kind, int element) {
    int dimension = dimension(kind);
    MeshContent.Elements elements = content.byDimension.get(dimension);
    double measure =
        Math.pow(scale, dimension)
            * measure(
                Arrays.stream(elements.corners(element))
                    .mapToInt(nodes.indexOfTag()::get)
                    .toArray());
    Size size = new Size(1, new BigDecimal(Double.isFinite(measure) ? measure : Double.MAX_VALUE));
    Set<String> names = content.groupNames(dimension, elements.groups.get(element));
    for (String name : names.isEmpty() ? Set.of("") : names) {
      sizes.computeIfAbsent(kind, first -> new TreeMap<>()).merge(name, size, Size::plus);
    }
  }

  /**
   * The length or area of an element. A polygon's area vector is summed over a fan of triangles.
   */
  private double measure(int[] corners) {
    if (corners.length < 3) {
      return length(between(corners[0], corners[corners.length - 1]));
    }
    double[] sum = new double[3];
    for (int k = 1; k + 1 < corners.length; k++) {
      double[] a = between(corners[0], corners[k]);
      double[] b = between(corners[0], corners[k + 1]);
      sum[0] += a[1] * b[2] - a[2] * b[1];
      sum[1] += a[2] * b[0] - a[0] * b[2];
      sum[2] += a[0] * b[1] - a[1] * b[0];
    }
    return length(sum) / 2;
  }

  private double[] between(int from, int to) {
    double[] vector = new double[3];
    for (int axis = 0; axis < 3; axis++) {
      vector[axis] = nodes.points()[3 * to + axis] - nodes.points()[3 * from + axis];
    }
    return vector;
  }

  private static double length(double... vector) {
    return Math.hypot(vector[0], Math.hypot(vector[1], vector[2]));
  }

  /** The notes on the elements of all ranks. Collective. */
  List<String> remarks(Communicator comm) {
    List<String> remarks = new ArrayList<>();
    for (Kind kind : Kind.values()) {
      List<String> own = new ArrayList<>();
      sizes
          .getOrDefault(kind, Map.of())
          .forEach(
              (group, size) -> own.addAll(List.of(group, "" + size.count(), "" + size.measure())));
      List<String> all = Texts.allGather(comm, own);
      Map<String, Size> groups = new TreeMap<>();
      for (int at = 0; at < all.size(); at += 3) {
        groups.merge(
            all.get(at),
            new Size(Long.parseLong(all.get(at + 1)), new BigDecimal(all.get(at + 2))),
            Size::plus);
      }
      if (!groups.isEmpty()) {
        remarks.add(remark(kind, groups));
      }
    }
    return remarks;
  }

  private String remark(Kind kind, Map<String, Size> groups) {
    return kind.remark
        + ": "
        + groups.entrySet().stream()
            .limit(MAX_NAMED)
            .map(group -> describe(kind, group.getKey(), group.getValue()))
            .collect(Collectors.joining(", "))
        + (groups.size() > MAX_NAMED ? ", and " + (groups.size() - MAX_NAMED) + " more" : "");
  }

  private String describe(Kind kind, String group, Size size) {
    int dimension = dimension(kind);
    return "%s (%d %s%s%s)"
        .formatted(
            group.isEmpty() ? "those in no group" : "group '" + group + "'",
            size.count(),
            kind.noun,
            size.count() == 1 ? "" : "s",
            dimension == 0
                ? ""
                : ", "
                    + Numbers.rounded(size.measure().doubleValue(), 4)
                    + (dimension == 1 ? " m" : " m2"));
  }
}
