package traceflow.input.mesh;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;

/**
 * The layout of MSH versions 4.0 and 4.1, which have a block of nodes and a block of elements for
 * each geometric entity.
 */
final class MshBlocks implements MshParser.Layout {
  private final MshParser parser;
  private final MshScanner in;

  /** Version 4.0 stores tags as ints, and orders the fields of a block differently. */
  private final boolean isVersion40;

  /**
   * The (dimension, entity) pairs of the interfaces between partitions, which are not part of the
   * geometry.
   */
  private final Set<List<Integer>> interfaces = new HashSet<>();

  MshBlocks(MshParser parser, boolean isVersion40) {
    this.parser = parser;
    this.isVersion40 = isVersion40;
    in = parser.in;
  }

  @Override
  public boolean read(String section) {
    switch (section) {
      case "$Entities" -> {
        in.beginData();
        entities(false);
      }
      case "$PartitionedEntities" -> partitionedEntities();
      case "$Nodes" -> nodes();
      case "$Elements" -> elements();
      default -> {
        return false;
      }
    }
    return true;
  }

  private void entities(boolean isPartitioned) {
    long[] counts = LongStream.range(0, 4).map(dimension -> in.count(in.size())).toArray();
    for (int dimension = 0; dimension < 4; dimension++) {
      for (long entity = 0; entity < counts[dimension]; entity++) {
        int tag = in.integer();
        if (isPartitioned) {
          parentAndOwners(dimension, tag);
        }
        parser.skipReals(dimension == 0 && !isVersion40 ? 3 : 6);
        List<Integer> groups = parser.tags(in.size());
        parser.addEntity(dimension, tag, groups);
        if (groups.isEmpty() && !isPartitioned) {
          parser.content.ungroupedEntities[dimension]++;
        }
        parser.tags(dimension == 0 ? 0 : in.size());
      }
    }
  }

  /** Reads the entities of a partitioned mesh. Its partitions are merged into one mesh. */
  private void partitionedEntities() {
    in.beginData();
    long parts = in.size();
    parser.partitions.declare(parts, in.position());
    parser.tags(2L * in.count(in.size()));
    entities(true);
  }

  private void parentAndOwners(int dimension, int tag) {
    int parentDimension = parser.tags(2).get(0);
    List<Integer> owners = parser.tags(in.size());
    if (owners.size() == 1) {
      parser.partitions.add(owners, in.position());
    } else if (parentDimension > dimension) {
      interfaces.add(List.of(dimension, tag));
    }
  }

  private void nodes() {
    for (long blocks = blockCount(parser.nodes); blocks > 0; blocks--) {
      int dimension = entity().get(0);
      int parameters = in.integer() != 0 ? Math.max(0, Math.min(3, dimension)) : 0;
      MshRecords.Run block = parser.nodes.next(in.count(in.size()));
      if (!isVersion40) {
        block.read(0, 1, 0, isKept -> parser.nodeTag(this::tag, isKept));
      }
      block.read(
          isVersion40 ? 1 : 0,
          0,
          3 + parameters,
          isKept -> {
            if (isVersion40) {
              parser.nodeTag(this::tag, isKept);
            }
            parser.point(isKept);
            parser.skipReals(parameters);
          });
    }
  }

  private void elements() {
    for (long blocks = blockCount(parser.elements); blocks > 0; blocks--) {
      List<Integer> entity = entity();
      List<Integer> groups = parser.groupsOf(entity.get(0), entity.get(1));
      boolean isInterface = interfaces.contains(entity);
      MshType type = MshType.read(in);
      int tags = 1 + type.nodes();
      parser
          .elements
          .next(in.count(in.size()))
          .read(
              isVersion40 ? tags : 0,
              isVersion40 ? 0 : tags,
              0,
              isKept -> {
                tag();
                parser.element(type, groups, this::tag, isKept && !isInterface);
              });
    }
  }

  /** Reads the dimension and the entity tag of a block, and returns them in that order. */
  private List<Integer> entity() {
    List<Integer> pair = parser.tags(2);
    return isVersion40 ? List.of(pair.get(1), pair.get(0)) : pair;
  }

  private long tag() {
    return isVersion40 ? in.integer() : in.size();
  }

  /**
   * Reads the header of $Nodes or $Elements, and returns the number of blocks. The number of items
   * follows it, and in version 4.1 the smallest and the largest tag.
   */
  private long blockCount(MshRecords records) {
    in.beginData();
    long blocks = in.count(in.size());
    records.begin(in.count(in.size()));
    for (int k = 0; k < 2 && !isVersion40; k++) {
      in.size();
    }
    return blocks;
  }
}
