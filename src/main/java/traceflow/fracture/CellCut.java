package traceflow.fracture;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Labels;
import traceflow.mesh.Mesh;
import traceflow.mesh.Vectors;

/** Cuts the fractures that come near one cell into its pieces, and finds where those cross. */
final class CellCut {
  /** A connection's id is that of the cell in which it is found, followed by this many bits. */
  private static final int ID_BITS = 24;

  /** Two planes are parallel if the sine of their angle is under this. */
  private static final double PARALLEL = 1e-6;

  /** A face with less than this share of its area open is covered. */
  private static final double COVERED = 1e-4;

  final List<Piece> pieces = new ArrayList<>();

  /** By face: the share of its area that no fracture lies on. */
  final double[] openFractions;

  /** By face: the fractures that lie on it, and so take its place in joining its cells. */
  final List<Set<Integer>> covers = new ArrayList<>();

  private final List<FlatFracture> fractures;
  private final Tolerances tolerances;
  private final HostCell host;
  private final Mesh mesh;
  private final CellGeometry geometry;
  private final int[] ranks;

  /** By piece: its fracture near the cell. */
  private final List<Polygon> nearParts = new ArrayList<>();

  private long nextId;

  /** {@code ranks} store the cell, and the first owns it. */
  CellCut(
      List<FlatFracture> fractures,
      Tolerances tolerances,
      Mesh mesh,
      CellGeometry geometry,
      int cell,
      int[] ranks) {
    this.fractures = fractures;
    this.tolerances = tolerances;
    this.mesh = mesh;
    this.geometry = geometry;
    this.ranks = ranks;
    host = new HostCell(mesh, geometry, cell);
    nextId = mesh.cellId(cell) << ID_BITS;
    openFractions = new double[mesh.faceCount(cell)];
    Arrays.fill(openFractions, 1);
    IntStream.range(0, openFractions.length).forEach(face -> covers.add(Set.of()));
  }

  void add(int number) {
    FlatFracture fracture = fractures.get(number);
    // In 2D the fracture's edges along the mesh's thickness lie half a metre from the cell.
    Polygon near = host.nearPart(fracture, tolerances.is2d() ? 1 : tolerances.margin());
    if (near.size() == 0) {
      return;
    }
    List<HostCell.Part> parts = host.clip(fracture.plane, near);
    List<Piece.Contact> contacts =
        Arrays.stream(host.facesOn(fracture))
            .mapToObj(face -> contact(number, near, face))
            .flatMap(Optional::stream)
            .toList();
    List<Piece.Edge> mirrored = mirroredEdges(fracture, near);
    if (parts.isEmpty() && contacts.isEmpty() && mirrored.isEmpty()) {
      return;
    }
    double[] measures = measure(parts, fracture.plane.coordinates(host.centroid));
    Piece piece =
        new Piece(
            number,
            nextId++,
            new Piece.Host(
                mesh.cellId(host.cell),
                mesh.origin(host.cell),
                ranks,
                geometry.volume(),
                host.meanDistance(fracture.exactPlane)),
            measures[2],
            Arrays.copyOf(measures, 2),
            Polygon.hull(
                parts.stream().map(HostCell.Part::polygon).toList(), tolerances.margin() / 100),
            edges(fracture.plane, parts),
            contacts,
            new ArrayList<>(),
            mirrored);
    for (int other = 0; other < pieces.size() && !parts.isEmpty(); other++) {
      if (pieces.get(other).hull().size() > 0) {
        cross(piece, near, pieces.get(other), nearParts.get(other));
      }
    }
    pieces.add(piece);
    nearParts.add(near);
  }

  private List<Piece.Edge> mirroredEdges(FlatFracture fracture, Polygon near) {
    if (IntStream.range(0, openFractions.length)
        .allMatch(face -> host.label(face) == Labels.NONE)) {
      return List.of();
    }
    Plane plane =
        fracture.exactPlane.movedBy(
            Vectors.minus(fracture.exactPlane.origin(), fracture.plane.origin()));
    return edges(plane, host.clip(plane, near)).stream()
        .filter(edge -> edge.label() > Labels.NONE && !tolerances.isNegligibleEdge(edge.length()))
        .toList();
  }

  /** u and v of the parts' centroid, and then their area. {@code near} is any point near them. */
  private static double[] measure(List<HostCell.Part> parts, double[] near) {
    double[] center =
        parts.stream()
            .map(HostCell.Part::polygon)
            .filter(polygon -> polygon.size() > 0)
            .findFirst()
            .map(polygon -> polygon.corner(0))
            .orElse(near);
    double[] sums = new double[3];
    for (HostCell.Part part : parts) {
      sums = Vectors.plus(sums, part.sign(), part.polygon().moments(center));
    }
    double perArea = sums[0] > 0 ? 1 / sums[0] : 0;
    return new double[] {center[0] + perArea * sums[1], center[1] + perArea * sums[2], sums[0]};
  }

  private Optional<Piece.Contact> contact(int number, Polygon near, int face) {
    Plane plane = fractures.get(number).plane;
    double[] measures =
        measure(host.clipToFace(plane, near, face), plane.coordinates(host.centroid));
    if (!(measures[2] > 0)) {
      return Optional.empty();
    }
    // A face on the boundary keeps its condition.
    if (host.label(face) == Labels.NONE) {
      double open = openFractions[face] - measures[2] / geometry.area(face);
      openFractions[face] = open < COVERED ? 0 : open;
      covers.set(
          face,
          Stream.concat(covers.get(face).stream(), Stream.of(number)).collect(Collectors.toSet()));
    }
    return Optional.of(
        new Piece.Contact(nextId++, host.key(face), measures[2], plane.point(measures)));
  }

  /** Joins the parts' edges that lie on the same face, or on the same edge of the fracture. */
  private List<Piece.Edge> edges(Plane plane, List<HostCell.Part> parts) {
    // By tag: the sum of the edges' vectors e, and that of the matrices m e^T for their middles m.
    SortedMap<Integer, double[]> sums = new TreeMap<>();
    double[] center = plane.coordinates(host.centroid);
    for (HostCell.Part part : parts) {
      Polygon polygon = part.polygon();
      for (int k = 0; k < polygon.size(); k++) {
        if (polygon.tags()[k] != Polygon.INNER) {
          double[] sum = sums.computeIfAbsent(polygon.tags()[k], tag -> new double[6]);
          double[] vector = {polygon.u(k + 1) - polygon.u(k), polygon.v(k + 1) - polygon.v(k)};
          double[] weights = {
            1, polygon.u(k) - center[0] + vector[0] / 2, polygon.v(k) - center[1] + vector[1] / 2
          };
          Arrays.setAll(sum, at -> sum[at] + part.sign() * weights[at / 2] * vector[at % 2]);
        }
      }
    }
    List<Piece.Edge> edges = new ArrayList<>();
    sums.forEach(
        (tag, sum) -> {
          double squared = sum[0] * sum[0] + sum[1] * sum[1];
          if (squared > 0) {
            double[] middle = {
              center[0] + (sum[2] * sum[0] + sum[3] * sum[1]) / squared,
              center[1] + (sum[4] * sum[0] + sum[5] * sum[1]) / squared
            };
            edges.add(
                new Piece.Edge(
                    nextId++,
                    ranks[0],
                    tag < 0 ? tag : host.key(tag),
                    tag < 0 ? Piece.Edge.TIP : host.label(tag),
                    Arrays.copyOf(sum, 2),
                    plane.point(middle)));
          }
        });
    return edges;
  }

  private void cross(Piece first, Polygon firstNear, Piece second, Polygon secondNear) {
    Plane plane = fractures.get(first.fracture()).plane;
    Plane other = fractures.get(second.fracture()).plane;
    double[] direction = Vectors.cross(plane.normal(), other.normal());
    double[] center = plane.point(plane.coordinates(host.centroid));
    if (Vectors.length(direction) > PARALLEL) {
      double[] toward = Vectors.cross(direction, plane.normal());
      double[] nearest =
          Vectors.plus(
              center, -other.distance(center) / Vectors.dot(toward, other.normal()), toward);
      double reach = (tolerances.is2d() ? 1 : host.radius) / Vectors.length(direction);
      double[][] line = {
        Vectors.plus(nearest, -reach, direction), Vectors.plus(nearest, reach, direction)
      };
      inside(plane, firstNear, line)
          .flatMap(part -> inside(other, secondNear, part))
          .forEach(part -> connect(first, second, part, 1));
    } else if (Math.abs(other.distance(center)) < tolerances.margin() + PARALLEL * host.radius) {
      connectAlongEdges(first, firstNear, second, secondNear);
      connectAlongEdges(second, secondNear, first, firstNear);
    }
  }

  /**
   * Connects fractures of one plane where one ends inside the other. Two that touch overlap by
   * their margins, so each of those two edges counts by half.
   */
  private void connectAlongEdges(Piece ending, Polygon endingNear, Piece other, Polygon otherNear) {
    Plane plane = fractures.get(ending.fracture()).plane;
    for (int k = 0; k < endingNear.size(); k++) {
      if (endingNear.tags()[k] != Polygon.INNER
          && !(tolerances.is2d() && endingNear.v(k) == endingNear.v(k + 1))) {
        double[][] edge = {
          plane.point(endingNear.corner(k)), plane.point(endingNear.corner(k + 1))
        };
        inside(fractures.get(other.fracture()).plane, otherNear, edge)
            .forEach(part -> connect(ending, other, part, 0.5));
      }
    }
  }

  /** The parts of a line, given by its ends, that lie in a polygon. */
  private static Stream<double[][]> inside(Plane plane, Polygon polygon, double[][] line) {
    double[] vector = Vectors.minus(line[1], line[0]);
    return polygon.spans(plane.coordinates(line[0]), plane.coordinates(line[1])).stream()
        .map(
            span ->
                new double[][] {
                  Vectors.plus(line[0], span[0], vector), Vectors.plus(line[0], span[1], vector)
                });
  }

  /** Connects two pieces along the part of a line that lies in the cell. */
  private void connect(Piece first, Piece second, double[][] line, double weight) {
    double[] part = host.clipLine(line[0], line[1]);
    double[] whole = Vectors.minus(line[1], line[0]);
    if (!tolerances.isNegligibleEdge(part[0] * Vectors.length(whole))) {
      long id = nextId++;
      double[] vector = Vectors.times(weight * part[0], whole);
      double[] center = Vectors.plus(line[0], part[1], whole);
      first
          .crossings()
          .add(
              new Piece.Edge(
                  id,
                  ranks[0],
                  second.fracture(),
                  Labels.NONE,
                  fractures.get(first.fracture()).plane.components(vector),
                  center));
      second
          .crossings()
          .add(
              new Piece.Edge(
                  id,
                  ranks[0],
                  first.fracture(),
                  Labels.NONE,
                  fractures.get(second.fracture()).plane.components(vector),
                  center));
    }
  }
}
