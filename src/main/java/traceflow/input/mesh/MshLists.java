package traceflow.input.mesh;

import java.util.List;

/** The layout of MSH versions 2 and 3, which have one list of nodes and one list of elements. */
final class MshLists implements MshParser.Layout {
  private final MshParser parser;
  private final MshScanner in;
  private final boolean isVersion3;

  MshLists(MshParser parser, boolean isVersion3) {
    this.parser = parser;
    this.isVersion3 = isVersion3;
    in = parser.in;
  }

  @Override
  public boolean read(String section) {
    switch (section) {
      case "$Entities" -> entities();
      case "$Nodes" -> nodes(false);
      case "$ParametricNodes" -> nodes(true);
      case "$Elements" -> elements();
      default -> {
        return false;
      }
    }
    return true;
  }

  /** Reads $Entities, which is text even in a binary file. */
  private void entities() {
    List<Integer> counts = parser.tags(4);
    for (int dimension = 0; dimension < 4; dimension++) {
      for (int left = in.count(counts.get(dimension)); left > 0; left--) {
        int tag = in.integer();
        parser.tags(dimension == 0 ? 0 : in.integer());
        parser.addEntity(dimension, tag, parser.tags(in.integer()));
      }
    }
  }

  private void nodes(boolean isParametric) {
    int count = in.count(in.integer());
    in.beginData();
    for (int node = 0; node < count; node++) {
      parser.node(in.integer());
      int dimension = 0;
      if (isParametric) {
        dimension = in.integer();
        in.integer();
      } else if (isVersion3 && in.integer() != 0) {
        dimension = in.integer();
      }
      parser.skipReals(dimension < 3 ? dimension : 0);
    }
  }

  private void elements() {
    int left = in.count(in.integer());
    in.beginData();
    while (left > 0) {
      left -= isVersion3 ? element() : elementGroup();
    }
  }

  /**
   * Reads elements of version 2, and returns how many. A text file gives the type with each
   * element; a binary file gives it once for a sequence of elements.
   */
  private int elementGroup() {
    parser.tags(in.isBinary() ? 0 : 1);
    MshType type = MshType.read(in);
    int count = in.isBinary() ? in.count(in.integer()) : 1;
    int tagCount = in.integer();
    for (int element = 0; element < count; element++) {
      parser.tags(in.isBinary() ? 1 : 0);
      List<Integer> tags = parser.tags(tagCount);
      partitions(tags.subList(Math.min(2, tags.size()), tags.size()));
      parser.element(
          type, tags.isEmpty() || tags.get(0) == 0 ? List.of() : List.of(tags.get(0)), in::integer);
    }
    return count;
  }

  /**
   * Reads one element of version 3, which names its entity and lists its partitions after its
   * nodes.
   */
  private int element() {
    in.integer();
    MshType type = MshType.read(in);
    List<Integer> groups = parser.groupsOf(type.dimension(), in.integer());
    long words = in.integer();
    parser.element(type, groups, in::integer);
    partitions(parser.tags(words - type.nodes()));
    return 1;
  }

  /**
   * The tags are the number of partitions, the element's owner, and the partitions in which it is a
   * ghost.
   */
  private void partitions(List<Integer> tags) {
    if (tags.size() > 1 && tags.get(0) == tags.size() - 1 && tags.get(1) > 0) {
      parser.partitions.add(tags.subList(1, tags.size()), in.position());
    }
  }
}
