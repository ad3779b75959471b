package traceflow.mesh;

import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The coordinate axes that a mesh spans. Its {@link Sweep} gives it the others.
 *
 * @param mask bits 0, 1 and 2 stand for x, y and z
 */
public record Axes(int mask) {
  /** The first {@code count} of the axes x, y and z. */
  public static Axes first(int count) {
    return new Axes((1 << count) - 1);
  }

  public int count() {
    return Integer.bitCount(mask);
  }

  public boolean has(int axis) {
    return (mask >> axis & 1) != 0;
  }

  /** The k-th axis that the mesh spans. For k >= count(), the axes that it does not span follow. */
  public int get(int k) {
    int bits = mask | (~mask & 7) << 3;
    for (int skipped = 0; skipped < k; skipped++) {
      bits &= bits - 1;
    }
    return Integer.numberOfTrailingZeros(bits) % 3;
  }

  /**
   * The number of components, starting from x, that a vector needs to cover all the spanned axes.
   */
  public int coordinateCount() {
    return get(count() - 1) + 1;
  }

  /** The name for messages, such as "x-z". */
  public String name() {
    return IntStream.range(0, count())
        .mapToObj(k -> String.valueOf("xyz".charAt(get(k))))
        .collect(Collectors.joining("-"));
  }
}
