package traceflow.fracture;

import com.carrotsearch.hppc.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.ObjIntConsumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import traceflow.comm.Block;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.comm.Reduction;
import traceflow.mesh.BoxSearch;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.CellMigration;
import traceflow.mesh.Embedding;
import traceflow.mesh.FaceMatching;
import traceflow.mesh.FractureSegment;
import traceflow.mesh.Mesh;

/**
 * Embeds flat fractures in the cells of all ranks. Each rank cuts them with its own cells. The
 * pieces of a fracture meet on one rank, which makes its segments. Each segment then goes to the
 * ranks that own its connections, as any cell does.
 */
final class Embedder {
  /** By fracture, after {@link #run}: the area of its segments, in m2. */
  final double[] areas;

  private final Communicator comm;
  private final List<FlatFracture> fractures;
  private final Tolerances tolerances;
  private final Mesh mesh;
  private final int[] owners;
  private final CellGeometry geometry;

  /** The stored cells that a fracture comes near, by their ids. */
  private final Map<Long, NearCell> nearCells = new HashMap<>();

  /** What is known of such a cell. The resistances are those of its shape's faces. */
  private record NearCell(
      Barriers barriers, double[] openFractions, double[] resistances, List<Link> links) {}

  Embedder(
      Communicator comm,
      List<FlatFracture> fractures,
      Tolerances tolerances,
      CellMigration.Received stored) {
    this.comm = comm;
    this.fractures = fractures;
    this.tolerances = tolerances;
    mesh = stored.mesh().withGeometry(new FaceMatching(stored.mesh()));
    owners = stored.halfFaceValues();
    geometry = new CellGeometry(mesh);
    areas = new double[fractures.size()];
  }

  /** Collective. */
  CellMigration.Received run() {
    List<LinkedSegment> made = makeSegments(cutCells());
    made.forEach(linked -> areas[linked.fracture()] += linked.segment().area());
    comm.allReduce(areas, areas.length, Reduction.SUM);
    long[] segmentOffsets = comm.offsets(made.size());
    long[] pointOffsets =
        comm.offsets(
            made.stream().mapToLong(linked -> linked.segment().outline().length / 3).sum());
    FractureSegment.Totals before =
        new FractureSegment.Totals(segmentOffsets[comm.rank()], pointOffsets[comm.rank()]);
    MessageBuffers buffers = new MessageBuffers(comm);
    made.forEach(
        linked -> linked.ranks().forEach(rank -> linked.write(new Message(buffers, rank), before)));
    made.clear();
    Mesh embedded =
        mesh.embedded(
            this::embedding,
            embeddings(Message.exchange(buffers, LinkedSegment::read)),
            new FractureSegment.Totals(segmentOffsets[comm.size()], pointOffsets[comm.size()]));
    IntArrayList allOwners = new IntArrayList(embedded.halfFaceCount());
    for (int cell = 0; cell < embedded.cellCount(); cell++) {
      if (cell < mesh.cellCount()) {
        allOwners.add(owners, mesh.firstHalfFace(cell), mesh.faceCount(cell));
      }
      embedded.embedding(cell).faces().forEach(face -> allOwners.add(face.owner()));
    }
    return new CellMigration.Received(embedded, allOwners.toArray());
  }

  /** Visits each box that any fracture comes near, with the numbers of those. */
  private void forEachNear(double[] boxes, ObjIntConsumer<int[]> visitor) {
    List<BoxSearch.Pair> pairs =
        BoxSearch.pairs(
            boxes,
            fractures.size(),
            (number, box) -> fractures.get(number).meets(box, tolerances.margin()));
    for (int first = 0, end = 0; first < pairs.size(); first = end) {
      while (end < pairs.size() && pairs.get(end).box() == pairs.get(first).box()) {
        end++;
      }
      visitor.accept(
          pairs.subList(first, end).stream().mapToInt(BoxSearch.Pair::object).toArray(),
          pairs.get(first).box());
    }
  }

  /** Returns all pieces of this rank's block of the fractures. Collective. */
  private List<Piece> cutCells() {
    long[] offsets = comm.offsets(Block.of(comm, fractures.size()).length());
    MessageBuffers buffers = new MessageBuffers(comm);
    forEachNear(
        BoxSearch.ofCells(mesh, 0, 0),
        (near, cell) -> {
          int[] ranks =
              Arrays.stream(owners, mesh.firstHalfFace(cell), mesh.firstHalfFace(cell + 1))
                  .distinct()
                  .toArray();
          CellCut cut = new CellCut(fractures, tolerances, mesh, geometry, cell, ranks);
          Arrays.stream(near).forEach(cut::add);
          if (ranks[0] == comm.rank()) {
            cut.pieces.forEach(
                piece -> piece.write(new Message(buffers, Block.owner(offsets, piece.fracture()))));
          }
          Barriers barriers = new Barriers(fractures, near, geometry.centroid().clone());
          double[] resistances =
              IntStream.range(0, geometry.faceCount())
                  .mapToDouble(
                      face ->
                          barriers.resistance(
                              geometry.faceCentroid(face),
                              new double[] {
                                geometry.areaVector(face, 0),
                                geometry.areaVector(face, 1),
                                geometry.areaVector(face, 2)
                              },
                              cut.covers.get(face)::contains))
                  .toArray();
          nearCells.put(
              mesh.cellId(cell),
              new NearCell(barriers, cut.openFractions, resistances, new ArrayList<>()));
        });
    return Message.exchange(buffers, Piece::read);
  }

  /** Also sends the cells of the matrix their connections. Collective. */
  private List<LinkedSegment> makeSegments(List<Piece> pieces) {
    pieces.sort(Comparator.comparingLong(Piece::id));
    SortedMap<Integer, List<Piece>> byFracture =
        pieces.stream()
            .collect(Collectors.groupingBy(Piece::fracture, TreeMap::new, Collectors.toList()));
    MessageBuffers buffers = new MessageBuffers(comm);
    Segmentation.HostLinks toHosts =
        (host, link) ->
            Arrays.stream(host.ranks())
                .forEach(rank -> link.write(new Message(buffers, rank).put(host.cellId())));
    List<LinkedSegment> segments = new ArrayList<>();
    byFracture.forEach(
        (number, own) ->
            new Segmentation(number, fractures.get(number), own, tolerances, toHosts)
                .appendTo(segments));
    Message.exchange(buffers, in -> Map.entry(in.word(), Link.read(in)))
        .forEach(
            entry ->
                Objects.requireNonNull(nearCells.get(entry.getKey()))
                    .links()
                    .add(entry.getValue()));
    return segments;
  }

  private Embedding embedding(int cell) {
    NearCell near = nearCells.get(mesh.cellId(cell));
    return near == null
        ? Embedding.NONE
        : new Embedding(
            Optional.empty(),
            near.links().stream().map(Link::face).toList(),
            near.openFractions(),
            DoubleStream.concat(
                    Arrays.stream(near.resistances()),
                    near.links().stream().mapToDouble(link -> near.barriers().resistance(link, -1)))
                .toArray());
  }

  private List<Embedding> embeddings(List<LinkedSegment> segments) {
    double[] boxes = new double[6 * segments.size()];
    Arrays.setAll(
        boxes,
        at -> {
          LinkedSegment linked = segments.get(at / 6);
          double bound = linked.segment().centroid()[at % 3];
          for (Link link : linked.links()) {
            bound =
                at % 6 < 3
                    ? Math.min(bound, link.face().center()[at % 3])
                    : Math.max(bound, link.face().center()[at % 3]);
          }
          return bound;
        });
    int[][] near = new int[segments.size()][0];
    forEachNear(boxes, (numbers, k) -> near[k] = numbers);
    return IntStream.range(0, near.length)
        .mapToObj(k -> embedding(segments.get(k), near[k]))
        .toList();
  }

  private Embedding embedding(LinkedSegment linked, int[] near) {
    Barriers barriers = new Barriers(fractures, near, linked.segment().centroid());
    return new Embedding(
        Optional.of(linked.segment()),
        linked.links().stream().map(Link::face).toList(),
        new double[0],
        linked.links().stream()
            .mapToDouble(
                link ->
                    linked.segment().permeability() == 0
                        ? Double.POSITIVE_INFINITY
                        : barriers.resistance(link, linked.fracture()))
            .toArray());
  }
}
