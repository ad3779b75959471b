package traceflow.linalg.direct;

import com.sun.jna.NativeLibrary;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.List;
import traceflow.comm.NativeLibraries;
import traceflow.failure.BadInputException;
import traceflow.failure.RunFailedException;
import traceflow.linalg.Graph;

/**
 * The sparse LU of UMFPACK, an optional native library. It expects compressed columns, so it reads
 * our compressed rows as A^T, and is asked to solve the transposed system.
 */
public final class Umfpack implements SparseLu {
  private static final List<String> LIBRARIES =
      List.of("libumfpack.so.6", "libumfpack.so.5", "umfpack");
  private static final Cleaner CLEANER = Cleaner.create();
  private static final int TRANSPOSED = 2;
  private static final int SINGULAR = 1;
  private static final int OUT_OF_MEMORY = -1;

  private final NativeLibrary library;
  private final long[] starts;
  private final long[] columns;
  private final long[] symbolic = new long[1];
  private final long[] numeric = new long[1];
  private double[] values = {};

  public Umfpack(Graph pattern) {
    library =
        NativeLibraries.find(LIBRARIES)
            .orElseThrow(
                () ->
                    new BadInputException(
                        "solver.factorization is umfpack, but UMFPACK is not installed; install it"
                            + " (Debian: libumfpack5), or choose banded"));
    starts = Arrays.stream(pattern.starts()).asLongStream().toArray();
    columns = Arrays.stream(pattern.columns()).asLongStream().toArray();
    CLEANER.register(this, release(library, "symbolic", symbolic));
    CLEANER.register(this, release(library, "numeric", numeric));
  }

  public static boolean isInstalled() {
    return NativeLibraries.find(LIBRARIES).isPresent();
  }

  @Override
  public String name() {
    return "umfpack";
  }

  @Override
  public boolean factor(double[] values) {
    this.values = values;
    long rows = starts.length - 1L;
    if (symbolic[0] == 0) {
      call("symbolic", rows, rows, starts, columns, values, symbolic, 0L, 0L);
    }
    release(library, "numeric", numeric).run();
    return call("numeric", starts, columns, values, symbolic[0], numeric, 0L, 0L) != SINGULAR;
  }

  @Override
  public void solve(double[] b, double[] x) {
    call("solve", (long) TRANSPOSED, starts, columns, values, x, b, numeric[0], 0L, 0L);
  }

  private int call(String name, Object... arguments) {
    int status;
    try {
      status = library.getFunction("umfpack_dl_" + name).invokeInt(arguments);
    } finally {
      Reference.reachabilityFence(this);
    }
    if (status < 0) {
      throw new RunFailedException(
          status == OUT_OF_MEMORY
              ? "UMFPACK ran out of memory; choose an iterative solver.method"
              : "UMFPACK failed in its " + name + " phase with status " + status);
    }
    return status;
  }

  private static Runnable release(NativeLibrary library, String kind, long[] handle) {
    return () -> library.getFunction("umfpack_dl_free_" + kind).invokeVoid(new Object[] {handle});
  }
}
