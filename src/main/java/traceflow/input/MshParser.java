package traceflow.input;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Reads the sections of a Gmsh file of version 2.2 or 4.1, as the Gmsh manual lays them out. */
final class MshParser {
  private final MshScanner in;
  private final MshContent content;

  /** The physical groups of each (dimension, entity), in version 4. */
  private final Map<List<Integer>, List<Integer>> entityGroups = new HashMap<>();

  private int version;

  private MshParser(MshScanner in) {
    this.in = in;
    content = new MshContent(in);
  }

  static MshContent parse(MshScanner in) {
    MshParser parser = new MshParser(in);
    for (String name = in.word(); !name.isEmpty(); name = in.word()) {
      parser.section(name);
    }
    return parser.content;
  }

  private void section(String name) {
    if (version == 0 && !name.equals("$MeshFormat") && !name.equals("$Comments")) {
      throw in.mistake(
          "this is not a Gmsh mesh, which starts with $MeshFormat; to mesh a .geo file, run gmsh -2 or -3 on it");
    }
    if (!name.startsWith("$")) {
      throw in.mistake(
          "expected a section such as $Nodes; the file is damaged, so export it again");
    }
    switch (name + (version == 4 ? " 4" : "")) {
      case "$MeshFormat" -> format();
      case "$PhysicalNames", "$PhysicalNames 4" -> physicalNames();
      case "$Nodes" -> nodes2();
      case "$Elements" -> elements2();
      case "$Entities 4" -> entities4();
      case "$Nodes 4" -> nodes4();
      case "$Elements 4" -> elements4();
      case "$PartitionedEntities 4" ->
          throw in.mistake(
              "the mesh is partitioned; save it whole, since Traceflow splits it itself");
      default -> {
        in.skipSection(name);
        return;
      }
    }
    in.expect("$End" + name.substring(1));
  }

  private void format() {
    double number = in.real();
    version = (int) number;
    if (version != 2 && number != 4.1) {
      throw in.mistake(
          "Gmsh format " + number + " is not read; save the mesh as version 2.2 or 4.1");
    }
    boolean binary = in.integer() != 0;
    int sizeBytes = in.integer();
    if (binary) {
      in.declareBinary(sizeBytes);
    }
  }

  private void physicalNames() {
    for (int left = in.count(in.integer()); left > 0; left--) {
      content.nameGroup(in.integer(), in.integer(), in.restOfLine().replaceAll("^\"|\"$", ""));
    }
  }

  private void nodes2() {
    int count = in.count(in.integer());
    in.beginData();
    for (int node = 0; node < count; node++) {
      content.readNode(in.integer());
    }
  }

  private void elements2() {
    int left = in.count(in.integer());
    in.beginData();
    while (left > 0) {
      // Text gives the type after each element's number; binary gives it once for a run of them.
      if (!in.isBinary()) {
        in.integer();
      }
      MshType type = MshType.read(in);
      int run = in.isBinary() ? in.count(in.integer()) : 1;
      int tagCount = in.count(in.integer());
      for (int element = 0; element < run; element++, left--) {
        if (in.isBinary()) {
          in.integer();
        }
        int physical = 0;
        for (int k = 0; k < tagCount; k++) {
          int tag = in.integer();
          physical = k == 0 ? Math.abs(tag) : physical;
        }
        content.readElement(type, physical == 0 ? List.of() : List.of(physical), in::integer);
      }
    }
  }

  private void entities4() {
    in.beginData();
    int[] counts = IntStream.range(0, 4).map(dimension -> in.count(in.size())).toArray();
    for (int dimension = 0; dimension < 4; dimension++) {
      for (int entity = 0; entity < counts[dimension]; entity++) {
        int tag = in.integer();
        skipReals(dimension == 0 ? 3 : 6);
        entityGroups.put(List.of(dimension, tag), tags());
        if (dimension > 0) {
          tags();
        }
      }
    }
  }

  /** A count, and as many tags; their signs give only an orientation. */
  private List<Integer> tags() {
    return IntStream.range(0, in.count(in.size())).mapToObj(k -> Math.abs(in.integer())).toList();
  }

  private void nodes4() {
    for (int blocks = blockCount(); blocks > 0; blocks--) {
      int dimension = in.integer();
      in.integer();
      boolean parametric = in.integer() != 0;
      long[] tags = IntStream.range(0, in.count(in.size())).mapToLong(k -> in.size()).toArray();
      for (long tag : tags) {
        content.readNode(tag);
        skipReals(parametric ? dimension : 0);
      }
    }
  }

  private void elements4() {
    for (int blocks = blockCount(); blocks > 0; blocks--) {
      List<Integer> groups =
          entityGroups.getOrDefault(List.of(in.integer(), in.integer()), List.of());
      MshType type = MshType.read(in);
      for (int left = in.count(in.size()); left > 0; left--) {
        in.size();
        content.readElement(type, groups, in::size);
      }
    }
  }

  /** Reads the head of $Nodes or $Elements: the blocks, the items, the least and greatest tag. */
  private int blockCount() {
    in.beginData();
    int blocks = in.count(in.size());
    for (int k = 0; k < 3; k++) {
      in.size();
    }
    return blocks;
  }

  private void skipReals(int count) {
    for (int k = 0; k < count; k++) {
      in.real();
    }
  }
}
