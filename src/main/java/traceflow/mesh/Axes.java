package traceflow.mesh;

import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The axes that a mesh spans. It is 1 m across in the others.
 *
 * @param mask a bit for each of x, y and z
 */
public record Axes(int mask) {
  /** x; x and y; or all three. */
  public static Axes first(int count) {
    return new Axes((1 << count) - 1);
  }

  public int count() {
    return Integer.bitCount(mask);
  }

  public boolean has(int axis) {
    return (mask >> axis & 1) != 0;
  }

  /** The k-th axis that the mesh spans; after those come the others. */
  public int get(int k) {
    int bits = mask | (~mask & 7) << 3;
    for (int skipped = 0; skipped < k; skipped++) {
      bits &= bits - 1;
    }
    return Integer.numberOfTrailingZeros(bits) % 3;
  }

  /** The components that a vector needs, from x on, to reach every axis that the mesh spans. */
  public int reach() {
    return get(count() - 1) + 1;
  }

  /** As in "x-z". */
  public String name() {
    return IntStream.range(0, count())
        .mapToObj(k -> String.valueOf("xyz".charAt(get(k))))
        .collect(Collectors.joining("-"));
  }
}
