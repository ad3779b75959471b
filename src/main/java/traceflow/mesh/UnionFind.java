package traceflow.mesh;

import java.util.stream.IntStream;

/** Disjoint sets of the numbers from 0, each of which is at first alone. */
public final class UnionFind {
  private final int[] parents;

  public UnionFind(int count) {
    parents = IntStream.range(0, count).toArray();
  }

  public void join(int one, int other) {
    int first = least(one);
    int second = least(other);
    parents[Math.max(first, second)] = Math.min(first, second);
  }

  /** The least member of a number's set. */
  public int least(int member) {
    int at = member;
    while (parents[at] != at) {
      parents[at] = parents[parents[at]];
      at = parents[at];
    }
    return at;
  }
}
