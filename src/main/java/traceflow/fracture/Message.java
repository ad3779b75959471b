package traceflow.fracture;

import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import traceflow.comm.MessageBuffers;

/** Packs numbers, arrays and lists for one rank. */
record Message(MessageBuffers buffers, int rank) {
  Message put(long word) {
    buffers.add(rank, word);
    return this;
  }

  Message put(double value) {
    buffers.addDouble(rank, value);
    return this;
  }

  Message put(int[] values) {
    put(values.length);
    for (int value : values) {
      put(value);
    }
    return this;
  }

  Message put(double[] values) {
    put(values.length);
    for (double value : values) {
      put(value);
    }
    return this;
  }

  <T> Message put(List<T> items, BiConsumer<T, Message> writer) {
    put(items.size());
    items.forEach(item -> writer.accept(item, this));
    return this;
  }

  /** Sends all messages, and unpacks the items that this rank gets. Collective. */
  static <T> List<T> exchange(MessageBuffers buffers, Function<Reader, T> reader) {
    List<T> items = new ArrayList<>();
    for (long[] words : buffers.send()) {
      for (Reader in = new Reader(LongBuffer.wrap(words)); in.words.hasRemaining(); ) {
        items.add(reader.apply(in));
      }
    }
    return items;
  }

  /** Unpacks them in the same order. */
  record Reader(LongBuffer words) {
    long word() {
      return words.get();
    }

    int integer() {
      return (int) word();
    }

    double real() {
      return Double.longBitsToDouble(word());
    }

    int[] integers() {
      int[] values = new int[integer()];
      Arrays.setAll(values, k -> integer());
      return values;
    }

    double[] reals() {
      double[] values = new double[integer()];
      Arrays.setAll(values, k -> real());
      return values;
    }

    <T> List<T> list(Function<Reader, T> reader) {
      int size = integer();
      List<T> items = new ArrayList<>(size);
      while (items.size() < size) {
        items.add(reader.apply(this));
      }
      return items;
    }
  }
}
