package traceflow.input.mesh;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Communicator;
import traceflow.failure.BadInputException;
import traceflow.input.text.FileBytes;
import traceflow.input.text.TextFile;
import traceflow.input.text.TextIndex;

/**
 * Reads a Gmsh MSH file of version 2 to 4.1. A {@link Layout} reads the sections that differ
 * between versions. Every rank reads the headers, and its own part of the nodes and the elements.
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

  /** No list of tags, such as the surfaces of a volume, is longer. */
  static final int MAX_TAGS = 1 << 24;

  final MshScanner in;
  final MeshContent content;
  final MshPartitions partitions;
  final MshRecords nodes;
  final MshRecords elements;

  /** The physical groups of each (dimension, entity), from version 3 on. */
  private final Map<List<Integer>, List<Integer>> entityGroups = new HashMap<>();

  private @Nullable Layout layout;

  private MshParser(Communicator comm, MshScanner in, boolean readsAll) {
    nodes = new MshRecords(comm, in, readsAll);
    elements = new MshRecords(comm, in, readsAll);
    this.in = in;
    content = new MeshContent(in::errorAt);
    partitions = new MshPartitions(content);
  }

  /** Collective. */
  static MeshContent parse(Communicator comm, FileBytes file) {
    TextIndex index = TextIndex.of(comm, file);
    Function<Boolean, MshParser> reading =
        readsAll ->
            comm.computeCollectively(
                () -> new MshParser(comm, new MshScanner(file, index), readsAll).sections());
    MshParser parser;
    try {
      parser = reading.apply(comm.size() == 1);
    } catch (BadInputException e) {
      if (comm.size() == 1) {
        throw e;
      }
      // After a defect or an unusual line break, a rank that skips may land within a record. Read
      // from its start, the file gives what it gives on one rank.
      parser = reading.apply(true);
    }
    parser.partitions.check(comm);
    return parser.content;
  }

  private MshParser sections() {
    for (String name = in.word(); !name.isEmpty(); name = in.word()) {
      section(name);
    }
    return this;
  }

  private void section(String name) {
    if (layout == null && !name.equals("$MeshFormat") && !name.equals("$Comments")) {
      throw in.error(
          name.equals("$NOD")
              ? "Gmsh format 1 is not read; save the mesh as version 4.1"
              : "this is not a Gmsh mesh, which starts with $MeshFormat, nor a VTU or HDF5 file; to mesh a .geo file, run gmsh -2 or -3 on it");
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
    for (long left = in.count(in.integer()); left > 0; left--) {
      int first = in.integer();
      // Version 2.0 gives no dimension.
      boolean hasDimension = !in.isAtQuote();
      content.nameGroup(
          hasDimension ? first : MeshContent.ANY_DIMENSION,
          hasDimension ? in.integer() : first,
          in.restOfLine().replaceAll("^\"|\"$|\\p{Cntrl}", ""));
    }
  }

  /** Reads a node's tag. */
  void nodeTag(LongSupplier tags, boolean isKept) {
    long tag = tags.getAsLong();
    if (isKept) {
      content.addNode(tag, in.position());
    }
  }

  /** Reads a node's coordinates. */
  void point(boolean isKept) {
    for (int axis = 0; axis < 3; axis++) {
      double coordinate = in.real();
      if (isKept) {
        content.points.add(coordinate);
      }
    }
  }

  /** Reads an element's nodes. */
  void element(MshType type, List<Integer> groups, LongSupplier nodeTags, boolean isKept) {
    long position = in.position();
    long[] corners = new long[type.nodes()];
    for (int k = 0; k < corners.length; k++) {
      corners[k] = nodeTags.getAsLong();
    }
    if (isKept) {
      type.shape()
          .ifPresentOrElse(
              shape -> content.add(shape, corners, groups, position),
              () -> content.addPoint(corners[0], groups, position));
    }
  }

  /** Reads {@code count} tags and drops their signs, which only give an orientation. */
  List<Integer> tags(long count) {
    if (in.count(count) > MAX_TAGS) {
      throw in.error(
          "a list of " + count + " tags is too long; the file is damaged, so export it again");
    }
    List<Integer> tags = new ArrayList<>();
    while (tags.size() < count) {
      tags.add(Math.abs(in.integer()));
    }
    return tags;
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
