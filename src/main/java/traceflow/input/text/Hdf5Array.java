package traceflow.input.text;

import com.carrotsearch.hppc.DoubleArrayList;
import io.jhdf.api.Dataset;
import io.jhdf.exceptions.HdfException;
import java.lang.reflect.Array;
import java.util.Arrays;
import java.util.stream.IntStream;
import traceflow.comm.Block;

/**
 * The numbers of an HDF5 dataset in row-major order. It holds one slab of rows at a time, and so is
 * fast if the numbers are asked for in ascending order. A damaged file throws {@link HdfException}.
 */
public final class Hdf5Array {
  /** The numbers in a slab. A dataset in the compact layout, which has no slabs, has fewer. */
  private static final int SLAB = 1 << 16;

  private final Dataset dataset;
  private final int[] dimensions;

  /** The slowest axis that is longer than 1, and the numbers that one step along it spans. */
  private final int axis;

  private final long rowLength;
  private final DoubleArrayList slab = new DoubleArrayList();
  private long slabStart;

  public Hdf5Array(Dataset dataset) {
    this.dataset = dataset;
    dimensions = dataset.getDimensions();
    axis = IntStream.range(0, dimensions.length).filter(k -> dimensions[k] > 1).min().orElse(0);
    rowLength = dimensions.length == 0 ? 1 : length() / Math.max(1, dimensions[axis]);
  }

  public boolean holdsNumbers() {
    Class<?> type = dataset.getJavaType();
    return (type.isPrimitive() && type != boolean.class) || Number.class.isAssignableFrom(type);
  }

  public long length() {
    return dataset.getSize();
  }

  public double at(long index) {
    if (index < slabStart || index >= slabStart + slab.size()) {
      load(index);
    }
    return slab.get((int) (index - slabStart));
  }

  public double[] values(Block block) {
    double[] values = new double[Math.toIntExact(block.length())];
    Arrays.setAll(values, k -> at(block.first() + k));
    return values;
  }

  private void load(long index) {
    if (index < 0 || index >= length() || dataset.isEmpty()) {
      throw new HdfException(dataset.getName() + " is cut off");
    }
    slab.clear();
    if (length() <= SLAB) {
      slabStart = 0;
      append(dataset.getDataFlat());
      return;
    }
    long[] offsets = new long[dimensions.length];
    int[] lengths = dimensions.clone();
    offsets[axis] = index / rowLength;
    lengths[axis] = (int) Math.min(dimensions[axis] - offsets[axis], Math.max(1, SLAB / rowLength));
    slabStart = offsets[axis] * rowLength;
    append(dataset.getData(offsets, lengths));
  }

  private void append(Object data) {
    if (data instanceof double[] reals) {
      slab.add(reals);
    } else if (data instanceof long[] integers) {
      for (long integer : integers) {
        slab.add((double) integer);
      }
    } else if (data instanceof Number number) {
      slab.add(number.doubleValue());
    } else {
      for (int k = 0; k < Array.getLength(data); k++) {
        append(Array.get(data, k));
      }
    }
  }
}
