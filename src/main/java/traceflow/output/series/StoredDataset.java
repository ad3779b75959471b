package traceflow.output.series;

import io.jhdf.api.dataset.ContiguousDataset;
import io.jhdf.exceptions.HdfException;
import io.jhdf.object.datatype.FloatingPoint;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.channels.FileChannel;
import java.util.Arrays;

/**
 * The numbers of a real dataset in a result file. jHDF maps a dataset as one buffer, which Java
 * limits to 2 GB, so this class maps it in slices. Only the pages that are used are read.
 */
public final class StoredDataset {
  /** The number of doubles in a slice of 1 GiB. */
  private static final int SLICE = 1 << 27;

  private final long length;
  private final DoubleBuffer[] slices;

  public StoredDataset(ContiguousDataset dataset) throws IOException {
    length = dataset.getSize();
    slices = new DoubleBuffer[(int) ((length + SLICE - 1) / SLICE)];
    try (FileChannel file = FileChannel.open(dataset.getFileAsPath())) {
      if (file.size() < dataset.getDataAddress() + length * Double.BYTES) {
        throw new HdfException(dataset.getName() + " is cut off");
      }
      for (int s = 0; s < slices.length; s++) {
        long first = (long) s * SLICE;
        slices[s] =
            file.map(
                    FileChannel.MapMode.READ_ONLY,
                    dataset.getDataAddress() + first * Double.BYTES,
                    Math.min(SLICE, length - first) * Double.BYTES)
                .order(byteOrder(dataset))
                .asDoubleBuffer();
      }
    }
  }

  private static ByteOrder byteOrder(ContiguousDataset dataset) throws IOException {
    if (dataset.getDataType() instanceof FloatingPoint type && type.getSize() == Double.BYTES) {
      return type.getByteOrder();
    }
    throw new IOException(dataset.getName() + " does not hold real numbers of 8 bytes");
  }

  public double get(long index) {
    return slices[(int) (index / SLICE)].get((int) (index % SLICE));
  }

  /** Returns all values in row-major order. */
  public double[] toArray() {
    double[] values = new double[Math.toIntExact(length)];
    Arrays.setAll(values, this::get);
    return values;
  }
}
