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
      for (long left = in.count(counts.get(dimension)); left > 0; left--) {
        int tag = in.integer();
        parser.tags(dimension == 0 ? 0 : in.integer());
        parser.addEntity(dimension, tag, parser.tags(in.integer()));
      }
    }
  }

  /** Reads the count at the start of a list. */
  private long begin(MshRecords records) {
    long count = in.count(in.integer());
    records.begin(count);
    in.beginData();
    return count;
  }

  private void nodes(boolean isParametric) {
    MshRecords.Run all = parser.nodes.next(begin(parser.nodes));
    if (isParametric || isVersion3) {
      all.readVarying(isKept -> node(isParametric, isKept));
    } else {
      all.read(1, 0, 3, isKept -> node(false, isKept));
    }
  }

  private void node(boolean isParametric, boolean isKept) {
    parser.nodeTag(in::integer, isKept);
    parser.point(isKept);
    int dimension = 0;
    if (isParametric) {
      dimension = in.integer();
      in.integer();
    } else if (isVersion3 && in.integer() != 0) {
      dimension = in.integer();
    }
    parser.skipReals(dimension < 3 ? dimension : 0);
  }

  private void elements() {
    long left = begin(parser.elements);
    if (isVersion3 || !in.isBinary()) {
      parser
          .elements
          .next(left)
          .readVarying(isVersion3 ? this::elementOfVersion3 : this::elementInText);
    } else {
      while (left > 0) {
        left -= binaryElements();
      }
    }
  }

  private void elementInText(boolean isKept) {
    in.integer();
    MshType type = MshType.read(in);
    tagsAndNodes(type, in.integer(), isKept);
  }

  /** Reads binary elements of version 2 that have one header, and returns how many. */
  private long binaryElements() {
    MshType type = MshType.read(in);
    long count = in.count(in.integer());
    int tagCount = (int) in.count(in.integer());
    parser
        .elements
        .next(count)
        .read(
            1 + type.nodes() + Math.min(tagCount, MshParser.MAX_TAGS),
            0,
            0,
            isKept -> {
              in.integer();
              tagsAndNodes(type, tagCount, isKept);
            });
    return count;
  }

  private void tagsAndNodes(MshType type, int tagCount, boolean isKept) {
    List<Integer> tags = parser.tags(tagCount);
    partitions(tags.subList(Math.min(2, tags.size()), tags.size()));
    parser.element(
        type,
        tags.isEmpty() || tags.get(0) == 0 ? List.of() : List.of(tags.get(0)),
        in::integer,
        isKept);
  }

  /** An element of version 3 names its entity, and lists its partitions after its nodes. */
  private void elementOfVersion3(boolean isKept) {
    in.integer();
    MshType type = MshType.read(in);
    List<Integer> groups = parser.groupsOf(type.dimension(), in.integer());
    long words = in.integer();
    parser.element(type, groups, in::integer, isKept);
    partitions(parser.tags(words - type.nodes()));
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
