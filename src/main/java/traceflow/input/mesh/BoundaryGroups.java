package traceflow.input.mesh;

import com.carrotsearch.hppc.LongIntHashMap;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.PrimitiveIterator;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.comm.Lookup;
import traceflow.comm.MessageBuffers;
import traceflow.mesh.Box;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.FaceMatching;
import traceflow.mesh.Labels;
import traceflow.mesh.Mesh;

/**
 * Finds the groups of the boundary faces, from the elements of a file that are not cells. All
 * methods are collective.
 */
final class BoundaryGroups {
  /** What the owner of a face says of an element. */
  private static final int ON_BOUNDARY = 0;

  private static final int INSIDE = 1;
  private static final int NO_FACE = 2;

  private final Communicator comm;
  private final MeshContent content;
  private final NodeDirectory.Nodes nodes;
  private final OwnedFaces faces;
  private final Mesh mesh;
  private final double scale;
  private final UnusedElements unused;
  private final Map<Integer, Set<String>> namesOfHalfFace = new HashMap<>();

  BoundaryGroups(
      Communicator comm,
      MeshContent content,
      NodeDirectory.Nodes nodes,
      OwnedFaces faces,
      double scale) {
    this.comm = comm;
    this.content = content;
    this.nodes = nodes;
    this.faces = faces;
    this.scale = scale;
    mesh = faces.mesh;
    unused = new UnusedElements(content, nodes, mesh.dimension(), scale);
  }

  /** Gives the boundary faces their elements' groups, and returns the notes on unused elements. */
  List<String> addElements() {
    // In 1D the faces are points, and groups of points are not used as boundaries.
    if (mesh.dimension() > 1) {
      addFaces(content.byDimension.get(mesh.dimension() - 1));
      content.fractureFaces.replaceAll((group, own) -> gathered(own));
    }
    if (mesh.dimension() == 3) {
      addCurves(content.byDimension.get(1));
    }
    // Ungrouped points only outline the CAD geometry.
    MeshContent.Elements points = content.byDimension.get(0);
    IntStream.range(0, points.count())
        .filter(point -> !points.groups.get(point).isEmpty())
        .forEach(point -> unused.add(UnusedElements.Kind.POINT, point));
    return unused.remarks(comm);
  }

  /** Sends each element's label and vertices to the rank that would own such a face. */
  private void addFaces(MeshContent.Elements elements) {
    List<Set<String>> names =
        elements.groups.stream()
            .map(groups -> content.groupNames(mesh.dimension() - 1, groups))
            .toList();
    Labels labels = Labels.among(comm, new HashSet<>(names));
    Map<Set<String>, Integer> numbers = labels.numbers();
    MessageBuffers requests = new MessageBuffers(comm);
    int[] owners = new int[elements.count()];
    for (int element = 0; element < owners.length; element++) {
      int[] corners =
          Arrays.stream(elements.corners(element)).mapToInt(nodes.indexOfTag()::get).toArray();
      owners[element] =
          faces.ownerOf(corners.length, (k, axis) -> scale * nodes.points()[3 * corners[k] + axis]);
      requests.add(owners[element], Objects.requireNonNull(numbers.get(names.get(element))));
      requests.add(owners[element], corners.length);
      for (int corner : corners) {
        requests.add(owners[element], nodes.vertexIds()[corner]);
      }
    }
    long[][] answers = answer(requests.send(), labels).send();
    int[] next = new int[comm.size()];
    for (int element = 0; element < owners.length; element++) {
      long answer = answers[owners[element]][next[owners[element]]++];
      List<String> fractures =
          names.get(element).stream().filter(content.fractureFaces::containsKey).toList();
      if (answer == INSIDE && !fractures.isEmpty()) {
        double[] corners = coordinates(elements.corners(element));
        fractures.forEach(
            group -> Objects.requireNonNull(content.fractureFaces.get(group)).add(corners));
      } else if (answer != ON_BOUNDARY) {
        unused.add(
            answer == INSIDE ? UnusedElements.Kind.INNER_FACE : UnusedElements.Kind.OFF_THE_MESH,
            element);
      }
    }
  }

  private double[] coordinates(long[] tags) {
    return IntStream.range(0, 3 * tags.length)
        .mapToDouble(
            at -> scale * nodes.points()[3 * nodes.indexOfTag().get(tags[at / 3]) + at % 3])
        .toArray();
  }

  /** The lists of all ranks, one after another. */
  private List<double[]> gathered(List<double[]> own) {
    long[] lengths =
        MessageBuffers.join(comm.allGather(own.stream().mapToLong(face -> face.length).toArray()));
    PrimitiveIterator.OfLong words =
        Arrays.stream(
                MessageBuffers.join(
                    comm.allGather(
                        own.stream()
                            .flatMapToDouble(Arrays::stream)
                            .mapToLong(Double::doubleToLongBits)
                            .toArray())))
            .iterator();
    return Arrays.stream(lengths)
        .mapToObj(
            length ->
                LongStream.range(0, length)
                    .mapToDouble(k -> Double.longBitsToDouble(words.nextLong()))
                    .toArray())
        .toList();
  }

  private MessageBuffers answer(long[][] requests, Labels labels) {
    LongIntHashMap vertexOfId = new LongIntHashMap(mesh.vertexCount());
    IntStream.range(0, mesh.vertexCount())
        .forEach(vertex -> vertexOfId.put(mesh.vertexId(vertex), vertex));
    MessageBuffers answers = new MessageBuffers(comm);
    for (int rank = 0; rank < requests.length; rank++) {
      LongBuffer words = LongBuffer.wrap(requests[rank]);
      while (words.hasRemaining()) {
        Set<String> names = labels.sets().get((int) words.get());
        int[] corners = new int[(int) words.get()];
        Arrays.setAll(corners, k -> vertexOfId.getOrDefault(words.get(), -1));
        answers.add(rank, addFace(corners, names));
      }
    }
    return answers;
  }

  private int addFace(int[] corners, Set<String> names) {
    int halfFace =
        Arrays.stream(corners).allMatch(vertex -> vertex >= 0)
            ? faces.matching.find(corners, corners.length)
            : FaceMatching.NONE;
    if (halfFace == FaceMatching.NONE) {
      return NO_FACE;
    }
    if (faces.matching.partner(halfFace) != FaceMatching.NONE) {
      return INSIDE;
    }
    namesOfHalfFace.merge(
        halfFace,
        names,
        (old, more) -> Stream.concat(old.stream(), more.stream()).collect(Collectors.toSet()));
    return ON_BOUNDARY;
  }

  /** Ungrouped curves on the boundary only outline the CAD geometry, and are not reported. */
  private void addCurves(MeshContent.Elements segments) {
    if (!comm.any(segments.count() > 0)) {
      return;
    }
    long[] outer = Lookup.hashed(comm, boundaryVertexIds()).received();
    Arrays.sort(outer);
    Lookup ends =
        Lookup.hashed(
            comm,
            Arrays.stream(segments.nodes.toArray())
                .map(tag -> nodes.vertexIds()[nodes.indexOfTag().get(tag)])
                .toArray());
    long[] places = ends.reply(k -> Arrays.binarySearch(outer, ends.received()[k]));
    IntStream.range(0, segments.count())
        .filter(
            segment ->
                !segments.groups.get(segment).isEmpty()
                    || places[2 * segment] < 0
                    || places[2 * segment + 1] < 0)
        .forEach(segment -> unused.add(UnusedElements.Kind.CURVE, segment));
  }

  private long[] boundaryVertexIds() {
    BitSet outer = new BitSet();
    for (int halfFace : faces.boundary()) {
      int cell = faces.matching.cell(halfFace);
      for (int k = 0; k < mesh.faceVertexCount(cell, faces.faceInCell(halfFace)); k++) {
        outer.set(mesh.faceVertex(cell, faces.faceInCell(halfFace), k));
      }
    }
    return outer.stream().mapToLong(mesh::vertexId).toArray();
  }

  /** Whether no face is in a group. */
  boolean isEmpty() {
    return !comm.any(namesOfHalfFace.values().stream().anyMatch(names -> !names.isEmpty()));
  }

  /**
   * Puts the boundary faces on the sides of the bounding box into the groups xmin, xmax and so on.
   */
  void addSides(double[] bounds, double tolerance) {
    CellGeometry geometry = new CellGeometry(mesh);
    for (int halfFace : faces.boundary()) {
      double[] center =
          geometry.load(faces.matching.cell(halfFace)).faceCentroid(faces.faceInCell(halfFace));
      namesOfHalfFace.put(
          halfFace,
          IntStream.range(0, 6)
              .filter(
                  side ->
                      mesh.axes().has(side / 2)
                          && Math.abs(center[side / 2] - bounds[3 * (side % 2) + side / 2])
                              <= tolerance)
              .mapToObj(Box.SIDES::get)
              .collect(Collectors.toUnmodifiableSet()));
    }
  }

  /** The cells that the faces were made from, with the groups of their boundary faces. */
  Mesh label(Mesh cells) {
    Labels labels = Labels.among(comm, new HashSet<>(namesOfHalfFace.values()));
    Map<Set<String>, Integer> numbers = labels.numbers();
    return cells.withBoundaries(
        labels,
        faces.fromBoundary(
            cells,
            halfFace ->
                Objects.requireNonNull(
                    numbers.get(namesOfHalfFace.getOrDefault(halfFace, Set.of())))));
  }
}
