package traceflow.partition;

import com.sun.jna.Memory;
import com.sun.jna.NativeLibrary;
import java.util.Arrays;
import java.util.List;
import traceflow.comm.NativeLibraries;
import traceflow.failure.BadInputException;
import traceflow.failure.RunFailedException;

/** A binding to the METIS 5 graph partitioner, which is an optional native library. */
public final class Metis {
  private static final List<String> LIBRARIES = List.of("libmetis.so.5", "metis");
  private static final int OPTION_COUNT = 40;
  private static final int OK = 1;

  private final NativeLibrary library;

  /** The size of idx_t, which is chosen when METIS is built. */
  private final int indexBytes;

  private Metis(NativeLibrary library) {
    this.library = library;
    // METIS sets every option to -1, so the number of bytes that it overwrites reveals the size.
    try (Memory options = new Memory(OPTION_COUNT * Long.BYTES)) {
      options.clear();
      library.getFunction("METIS_SetDefaultOptions").invokeInt(new Object[] {options});
      indexBytes = options.getByte(options.size() - 1) == 0 ? Integer.BYTES : Long.BYTES;
    }
  }

  public static boolean isInstalled() {
    return NativeLibraries.find(LIBRARIES).isPresent();
  }

  static Metis load() {
    return new Metis(
        NativeLibraries.find(LIBRARIES)
            .orElseThrow(
                () ->
                    new BadInputException(
                        "parallel.partition is metis, but METIS is not installed; install it"
                            + " (Debian: libmetis5), or choose bisection")));
  }

  /**
   * Partitions a graph that is given in compressed sparse rows, and returns the part of each
   * vertex.
   */
  int[] partition(int[] starts, int[] neighbors, int parts) {
    int[] result = new int[starts.length - 1];
    if (parts == 1) {
      return result;
    }
    Memory out = indices(result);
    Object[] arguments = {
      indices(result.length),
      indices(1),
      indices(starts),
      indices(neighbors),
      null,
      null,
      null,
      indices(parts),
      null,
      null,
      null,
      indices(0),
      out
    };
    int status = library.getFunction("METIS_PartGraphKway").invokeInt(arguments);
    if (status != OK) {
      throw new RunFailedException("METIS failed with status " + status);
    }
    Arrays.setAll(
        result, i -> indexBytes == Long.BYTES ? (int) out.getLong(8L * i) : out.getInt(4L * i));
    return result;
  }

  private Memory indices(int... values) {
    Memory memory = new Memory((values.length + 1L) * indexBytes);
    if (indexBytes == Long.BYTES) {
      memory.write(0, Arrays.stream(values).asLongStream().toArray(), 0, values.length);
    } else {
      memory.write(0, values, 0, values.length);
    }
    return memory;
  }
}
