package traceflow.fracture;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.mesh.EmbeddedFace;
import traceflow.mesh.FractureSegment;
import traceflow.mesh.Labels;
import traceflow.mesh.Vectors;

/** Makes the segments of one flat fracture from all its pieces, with their connections. */
final class Segmentation {
  /** Two edges are in line if the sine of their angle is under this. */
  private static final double IN_LINE = 1e-4;

  /** Takes the matrix's side of a connection. */
  interface HostLinks {
    void add(Piece.Host host, Link link);
  }

  /** A segment while it is made. */
  private static final class Draft {
    final Piece main;
    final List<Piece> pieces = new ArrayList<>();
    final List<Piece.Edge> open = new ArrayList<>();
    final List<Piece.Edge> closed = new ArrayList<>();

    /** Its connections but for its edges. */
    final List<Link> others = new ArrayList<>();

    Draft(Piece main) {
      this.main = main;
    }
  }

  private final int number;
  private final FlatFracture fracture;
  private final Plane plane;
  private final double aperture;
  private final Tolerances tolerances;
  private final HostLinks hostLinks;
  private final List<Piece.Edge> mirroredEdges;

  /** By the index of the main piece. */
  private final SortedMap<Integer, Draft> drafts = new TreeMap<>();

  /** The pieces are in the order of their ids. */
  Segmentation(
      int number,
      FlatFracture fracture,
      List<Piece> pieces,
      Tolerances tolerances,
      HostLinks hostLinks) {
    this.number = number;
    this.fracture = fracture;
    this.tolerances = tolerances;
    this.hostLinks = hostLinks;
    plane = fracture.plane;
    aperture = fracture.definition.aperture();
    mirroredEdges = pieces.stream().flatMap(piece -> piece.mirroredEdges().stream()).toList();
    Slivers slivers = new Slivers(pieces, tolerances);
    for (int k = 0; k < pieces.size(); k++) {
      if (slivers.mainPieces[k] != Slivers.NONE) {
        drafts
            .computeIfAbsent(slivers.mainPieces[k], main -> new Draft(pieces.get(main)))
            .pieces
            .add(pieces.get(k));
      }
    }
    addEdges(pieces, slivers);
    addContacts(pieces);
  }

  private Draft draft(int main) {
    return Objects.requireNonNull(drafts.get(main));
  }

  private void addEdges(List<Piece> pieces, Slivers slivers) {
    // By a segment, and the later segment or else the label beyond it.
    Map<List<Integer>, List<Piece.Edge>> borders = new LinkedHashMap<>();
    for (int k = 0; k < pieces.size(); k++) {
      int main = slivers.mainPieces[k];
      for (Piece.Edge edge : main == Slivers.NONE ? List.<Piece.Edge>of() : pieces.get(k).edges()) {
        int beyond = slivers.beyond(k, edge);
        int other = beyond == Slivers.NONE ? Slivers.NONE : slivers.mainPieces[beyond];
        if (other == Slivers.NONE || other > main) {
          join(
              borders.computeIfAbsent(
                  List.of(main, other, edge.label()), unseen -> new ArrayList<>()),
              edge);
        }
      }
    }
    borders.forEach(
        (sides, edges) -> {
          for (Piece.Edge edge : edges) {
            boolean isOpen =
                edge.label() != Piece.Edge.TIP && !tolerances.isNegligibleEdge(edge.length());
            (isOpen ? draft(sides.get(0)).open : draft(sides.get(0)).closed).add(edge);
            if (sides.get(1) != Slivers.NONE) {
              (isOpen ? draft(sides.get(1)).open : draft(sides.get(1)).closed).add(edge.reversed());
            }
          }
        });
  }

  /** Adds an edge to a list, or to one in it that is in line with it. */
  private void join(List<Piece.Edge> edges, Piece.Edge edge) {
    for (int k = 0; k < edges.size(); k++) {
      Piece.Edge known = edges.get(k);
      double[] sum = {known.vector()[0] + edge.vector()[0], known.vector()[1] + edge.vector()[1]};
      double[] between = Vectors.minus(edge.center(), known.center());
      double length = known.length() + edge.length();
      if (Math.hypot(sum[0], sum[1]) > (1 - IN_LINE * IN_LINE) * length
          && Vectors.length(Vectors.cross(between, plane.vector(sum)))
              < IN_LINE * length * length) {
        edges.set(
            k,
            new Piece.Edge(
                known.id(),
                known.owner(),
                known.key(),
                known.label(),
                sum,
                Vectors.plus(known.center(), edge.length() / length, between)));
        return;
      }
    }
    edges.add(edge);
  }

  /** Connects the segments that lie on faces to the cells on both sides. */
  private void addContacts(List<Piece> pieces) {
    Map<Long, Draft> onFace = new HashMap<>();
    drafts
        .values()
        .forEach(
            draft ->
                draft.pieces.forEach(
                    piece ->
                        piece.contacts().forEach(contact -> onFace.put(contact.key(), draft))));
    for (Piece piece : pieces) {
      for (Piece.Contact contact : piece.contacts()) {
        Draft draft = onFace.get(contact.key());
        if (draft != null
            && !tolerances.isNegligibleArea(contact.area(), draft.main.hull().diameter())) {
          connect(draft, piece.host(), contact.id(), contact.center(), contact.area());
        }
      }
    }
  }

  private void connect(Draft draft, Piece.Host host, long id, double[] center, double area) {
    draft.others.add(
        new Link(
            new EmbeddedFace(id, host.owner(), center, plane.normal(), area, aperture / 2),
            number));
    hostLinks.add(
        host,
        new Link(
            new EmbeddedFace(
                id,
                host.owner(),
                center,
                Vectors.times(-1, plane.normal()),
                area,
                host.meanDistance()),
            number));
  }

  /** Appends the segments to a list, whose numbering they continue. */
  void appendTo(List<LinkedSegment> segments) {
    for (Draft draft : drafts.values()) {
      Optional<FractureSegment> last =
          segments.isEmpty()
              ? Optional.empty()
              : Optional.of(segments.get(segments.size() - 1).segment());
      segments.add(
          finish(
              draft,
              segments.size(),
              last.map(before -> before.firstPoint() + before.outline().length / 3).orElse(0L)));
    }
  }

  private LinkedSegment finish(Draft draft, long index, long firstPoint) {
    double area = draft.pieces.stream().mapToDouble(Piece::area).sum();
    double[] centroid =
        plane.point(
            IntStream.range(0, 2)
                .mapToDouble(
                    k ->
                        draft.pieces.stream()
                                .mapToDouble(piece -> piece.area() * piece.centroid()[k])
                                .sum()
                            / area)
                .toArray());
    Region region =
        new Region(draft.pieces.stream().map(Piece::hull).filter(hull -> hull.area() > 0).toList());
    if (draft.others.isEmpty()) {
      connect(draft, draft.main.host(), draft.main.id(), centroid, 2 * area);
    }
    List<Link> links = new ArrayList<>();
    draft.open.forEach(edge -> links.add(link(edge, region, number)));
    links.addAll(draft.others);
    draft.pieces.forEach(
        piece ->
            piece.crossings().forEach(line -> links.add(link(line, region, (int) line.key()))));
    List<EdgeMatrix.Side> sides =
        Stream.concat(draft.open.stream(), draft.closed.stream())
            .map(
                edge ->
                    new EdgeMatrix.Side(
                        outward(edge),
                        plane.components(Vectors.minus(edge.center(), centroid)),
                        edge.length() / distance(edge, region)))
            .toList();
    return new LinkedSegment(
        number,
        new FractureSegment(
            index,
            draft.main.host().origin(),
            fracture.fracture.material(),
            aperture,
            fracture.definition.permeability(),
            area,
            centroid,
            plane.normal(),
            region.parts().stream().map(plane::points).toList(),
            plane.points(outline(region)),
            firstPoint,
            Arrays.stream(EdgeMatrix.of(sides, draft.open.size(), area))
                .map(entry -> aperture * entry)
                .toArray()),
        links);
  }

  private Polygon outline(Region region) {
    Polygon hull = Polygon.hull(region.parts(), 3 * tolerances.margin());
    DoubleSummaryStatistics along =
        IntStream.range(0, hull.size()).mapToDouble(hull::u).summaryStatistics();
    return tolerances.is2d() ? Polygon.of(along.getMin(), 0, along.getMax(), 0) : hull;
  }

  /** The normal of an edge times its length. */
  private static double[] outward(Piece.Edge edge) {
    return new double[] {edge.vector()[1], -edge.vector()[0]};
  }

  private double distance(Piece.Edge edge, Region region) {
    return region.meanDistance(plane.coordinates(edge.center()), edge.vector());
  }

  private Link link(Piece.Edge edge, Region region, int toward) {
    return new Link(
        new EmbeddedFace(
            edge.id(),
            edge.owner(),
            edge.center(),
            Vectors.unit(plane.vector(outward(edge))),
            aperture * edge.length(),
            distance(edge, region),
            edge.label(),
            otherLabel(edge)),
        toward);
  }

  /**
   * The label of the boundary that an edge would lie on under the opposite shift, if that is
   * another.
   */
  private int otherLabel(Piece.Edge edge) {
    return edge.label() == Labels.NONE
        ? Labels.NONE
        : mirroredEdges.stream()
            .filter(other -> other.label() != edge.label() && isAlong(other, edge))
            .mapToInt(Piece.Edge::label)
            .findFirst()
            .orElse(Labels.NONE);
  }

  private boolean isAlong(Piece.Edge other, Piece.Edge edge) {
    double[] between = Vectors.minus(other.center(), edge.center());
    double[] direction = Vectors.unit(plane.vector(edge.vector()));
    return Vectors.length(between) < edge.length() / 2
        && tolerances.isNegligibleLength(
            Vectors.length(Vectors.cross(between, direction))
                + Vectors.length(Vectors.cross(plane.vector(other.vector()), direction)));
  }
}
