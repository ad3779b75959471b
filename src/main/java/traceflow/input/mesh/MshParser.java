package traceflow.input.mesh;

import com.carrotsearch.hppc.LongIntHashMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import traceflow.input.text.TextFile;

/**
 * Reads a Gmsh MSH file of version 2 to 4.1. A {@link Layout} reads the sections that differ
 * between versions.
 */
final class MshParser {
  /** Reads the sections whose format depends on the file's version. */
  interface Layout {
    /** Reads a section's data. Returns false, having read nothing, if the section is unknown. */
    boolean read(String section);
  }

  /** Sections that cannot affect the result, and are skipped without a note. */
  private static final Set<String> IRRELEVANT_SECTIONS =
      Set.of(
          "$Comments", "$Comment", "$GhostElements", "$Parametrizations", "$InterpolationScheme");

  final MshScanner in;
  final MeshContent content;
  final MshPartitions partitions;

  /** The physical groups of each (dimension, entity), from version 3 on. */
  private final Map<List<Integer>, List<Integer>> entityGroups = new HashMap<>();

  private final LongIntHashMap nodeOfTag = new LongIntHashMap();
  private @Nullable Layout layout;

  private MshParser(MshScanner in) {
    this.in = in;
    content = new MeshContent(in::errorAt);
    partitions = new MshPartitions(content);
  }

  static MeshContent parse(MshScanner in) {
    MshParser parser = new MshParser(in);
    for (String name = in.word(); !name.isEmpty(); name = in.word()) {
      parser.section(name);
    }
    parser.partitions.check();
    return parser.content;
  }

  private void section(String name) {
    if (layout == null && !name.equals("$MeshFormat") && !name.equals("$Comments")) {
      throw in.error(
          name.equals("$NOD")
              ? "Gmsh format 1 is not read; save the mesh as version 4.1"
              : "this is not a Gmsh mesh, which starts with $MeshFormat, nor a VTU file; to mesh a .geo file, run gmsh -2 or -3 on it");
    }
    if (!name.startsWith("$")) {
      throw in.error("expected a section such as $Nodes; the file is damaged, so export it again");
    }
    if (name.equals("$MeshFormat")) {
      layout = format();
    } else if (name.equals("$PhysicalNames")) {
      physicalNames();
    } else if (layout == null || !layout.read(name)) {
      remarkOn(name, in.skipSection(name));
      return;
    }
    in.expect("$End" + name.substring(1));
  }

  /**
   * Adds a note about a skipped section. In a data section, the first quoted line is the name of
   * its view.
   */
  private void remarkOn(String section, Optional<String> firstQuoted) {
    if (IRRELEVANT_SECTIONS.contains(section)) {
      return;
    }
    content.remarks.add(
        switch (section) {
          case "$Periodic" ->
              "$Periodic is not applied: the sides that it pairs are ordinary boundaries, and nothing flows from one to the other";
          case "$NodeData", "$ElementData", "$ElementNodeData" ->
              "the values of %s%s are not read; %s"
                  .formatted(
                      section,
                      firstQuoted.map(view -> " " + TextFile.excerpt(view)).orElse(""),
                      MeshContent.CELL_VALUES_ADVICE);
          default ->
              "the section " + TextFile.excerpt(section) + " is not known, and is passed over";
        });
  }

  private Layout format() {
    double version = in.real();
    if (!(version >= 2 && version <= 4.1)) {
      throw in.error("Gmsh format " + version + " is not read; save the mesh as version 4.1");
    }
    boolean binary = in.integer() != 0;
    int sizeBytes = in.integer();
    if (binary) {
      in.declareBinary(sizeBytes);
    }
    return version < 4 ? new MshLists(this, version >= 3) : new MshBlocks(this, version < 4.1);
  }

  private void physicalNames() {
    for (int left = in.count(in.integer()); left > 0; left--) {
      int first = in.integer();
      // Version 2.0 gives no dimension.
      boolean hasDimension = !in.isAtQuote();
      content.nameGroup(
          hasDimension ? first : MeshContent.ANY_DIMENSION,
          hasDimension ? in.integer() : first,
          in.restOfLine().replaceAll("^\"|\"$|\\p{Cntrl}", ""));
    }
  }

  /** Reads a node's coordinates. */
  void node(long tag) {
    if (!nodeOfTag.putIfAbsent(tag, content.points.size() / 3)) {
      throw in.error(
          "node " + tag + " is defined twice; renumber the nodes and export the mesh again");
    }
    for (int axis = 0; axis < 3; axis++) {
      content.points.add(in.real());
    }
  }

  /** Reads an element's nodes, and adds it to the mesh. */
  void element(MshType type, List<Integer> groups, LongSupplier nodeTags) {
    int position = in.position();
    int[] nodes = nodes(type, nodeTags);
    type.shape()
        .ifPresentOrElse(
            shape -> content.add(shape, nodes, groups, position),
            () -> content.addPoint(nodes[0], groups, position));
  }

  int[] nodes(MshType type, LongSupplier nodeTags) {
    int[] nodes = new int[type.nodes()];
    for (int k = 0; k < nodes.length; k++) {
      long tag = nodeTags.getAsLong();
      nodes[k] = nodeOfTag.getOrDefault(tag, -1);
      if (nodes[k] < 0) {
        throw in.error(
            "an element uses node "
                + tag
                + ", which $Nodes does not define; export the mesh again");
      }
    }
    return nodes;
  }

  /** Reads {@code count} tags and drops their signs, which only give an orientation. */
  List<Integer> tags(long count) {
    return IntStream.range(0, in.count(count)).mapToObj(k -> Math.abs(in.integer())).toList();
  }

  void addEntity(int dimension, int tag, List<Integer> groups) {
    entityGroups.put(List.of(dimension, tag), groups);
    content.geometryDimension = Math.max(content.geometryDimension, dimension);
  }

  List<Integer> groupsOf(int dimension, int entity) {
    return entityGroups.getOrDefault(List.of(dimension, entity), List.of());
  }

  void skipReals(int count) {
    for (int k = 0; k < count; k++) {
      in.real();
    }
  }
}
