package traceflow.input.mesh;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Gmsh's versions 4.0 and 4.1, which have a block of nodes and of elements for each entity. */
final class MshBlocks implements MshParser.Layout {
  private final MshParser parser;
  private final MshScanner in;

  /** Version 4.0 has ints for tags, and another order in its blocks. */
  private final boolean isEarly;

  /** The (dimension, entity) pairs that only part two partitions, and belong to no geometry. */
  private final Set<List<Integer>> interfaces = new HashSet<>();

  MshBlocks(MshParser parser, boolean isEarly) {
    this.parser = parser;
    this.isEarly = isEarly;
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
    int[] counts = IntStream.range(0, 4).map(dimension -> in.count(in.size())).toArray();
    for (int dimension = 0; dimension < 4; dimension++) {
      for (int entity = 0; entity < counts[dimension]; entity++) {
        int tag = in.integer();
        if (isPartitioned) {
          parentAndOwners(dimension, tag);
        }
        parser.skipReals(dimension == 0 && !isEarly ? 3 : 6);
        List<Integer> groups = parser.tags(in.size());
        parser.addEntity(dimension, tag, groups);
        if (groups.isEmpty() && !isPartitioned) {
          parser.content.ungroupedEntities[dimension]++;
        }
        parser.tags(dimension == 0 ? 0 : in.size());
      }
    }
  }

  /** The parts are joined again. */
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
    for (int blocks = blockCount(); blocks > 0; blocks--) {
      int dimension = entity().get(0);
      int parameters = in.integer() != 0 ? dimension : 0;
      int count = in.count(in.size());
      long[] tags = IntStream.range(0, isEarly ? 0 : count).mapToLong(k -> tag()).toArray();
      for (int node = 0; node < count; node++) {
        parser.node(isEarly ? tag() : tags[node]);
        parser.skipReals(parameters);
      }
    }
  }

  private void elements() {
    for (int blocks = blockCount(); blocks > 0; blocks--) {
      List<Integer> entity = entity();
      List<Integer> groups = parser.groupsOf(entity.get(0), entity.get(1));
      boolean isInterface = interfaces.contains(entity);
      MshType type = MshType.read(in);
      for (int left = in.count(in.size()); left > 0; left--) {
        tag();
        if (isInterface) {
          parser.nodes(type, this::tag);
        } else {
          parser.element(type, groups, this::tag);
        }
      }
    }
  }

  /** A block's dimension, and its entity. */
  private List<Integer> entity() {
    List<Integer> pair = parser.tags(2);
    return isEarly ? List.of(pair.get(1), pair.get(0)) : pair;
  }

  private long tag() {
    return isEarly ? in.integer() : in.size();
  }

  /**
   * Reads the head of $Nodes or $Elements: the blocks, the items, and perhaps the least and
   * greatest tag.
   */
  private int blockCount() {
    in.beginData();
    int blocks = in.count(in.size());
    in.count(in.size());
    for (int k = 0; k < 2 && !isEarly; k++) {
      in.size();
    }
    return blocks;
  }
}
