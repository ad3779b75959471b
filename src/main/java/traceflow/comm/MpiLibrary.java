package traceflow.comm;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.util.List;
import traceflow.failure.BadInputException;

/**
 * The C functions and constants of native MPI. Open MPI's handles are addresses and MPICH's are
 * integers; a {@code long} carries both.
 */
final class MpiLibrary {
  /** Gives the library's path where the loader does not find it. */
  private static final String PATH_VARIABLE = "TRACEFLOW_MPI_LIBRARY";

  final long world;
  final long doubleType;
  final long intType;
  final long longType;
  final long ignoredStatuses;
  final int requestBytes;
  private final long sum;
  private final long max;
  private final long min;

  MpiLibrary(MpiFlavor flavor) {
    // These libraries' signal handlers would take the JVM's own faults for crashes.
    setenv("UCX_ERROR_SIGNALS", "");
    setenv("IPATH_NO_BACKTRACE", "1");
    setenv("HFI_NO_BACKTRACE", "1");
    NativeLibrary library = load(flavor);
    Native.register(MpiLibrary.class, library);
    boolean open = flavor == MpiFlavor.OPENMPI;
    world = open ? address(library, "ompi_mpi_comm_world") : 0x44000000;
    doubleType = open ? address(library, "ompi_mpi_double") : 0x4c00080b;
    intType = open ? address(library, "ompi_mpi_int") : 0x4c000405;
    longType = open ? address(library, "ompi_mpi_int64_t") : 0x4c00083a;
    max = open ? address(library, "ompi_mpi_op_max") : 0x58000001;
    min = open ? address(library, "ompi_mpi_op_min") : 0x58000002;
    sum = open ? address(library, "ompi_mpi_op_sum") : 0x58000003;
    ignoredStatuses = open ? 0 : 1;
    requestBytes = open ? Long.BYTES : Integer.BYTES;
  }

  long operation(Reduction reduction) {
    return reduction == Reduction.SUM ? sum : reduction == Reduction.MAX ? max : min;
  }

  private static NativeLibrary load(MpiFlavor flavor) {
    String path = System.getenv(PATH_VARIABLE);
    List<String> names = path == null ? flavor.libraries : List.of(path);
    return NativeLibraries.find(names)
        .orElseThrow(
            () ->
                new BadInputException(
                    "cannot load %s (%s); install it (Debian: %s), load its module, or set %s to its path"
                        .formatted(
                            flavor.title, names.get(0), flavor.debianPackage, PATH_VARIABLE)));
  }

  private static long address(NativeLibrary library, String symbol) {
    return Pointer.nativeValue(library.getGlobalVariableAddress(symbol));
  }

  private static void setenv(String name, String value) {
    NativeLibrary.getInstance(Platform.C_LIBRARY_NAME)
        .getFunction("setenv")
        .invokeInt(new Object[] {name, value, 0});
  }

  // MPI's default error handler aborts the job, so the returned codes need no check.

  static native int MPI_Init(long argc, long argv);

  static native int MPI_Finalize();

  static native int MPI_Abort(long comm, int status);

  static native int MPI_Comm_rank(long comm, int[] rank);

  static native int MPI_Comm_size(long comm, int[] size);

  static native int MPI_Allreduce(
      long send, long receive, int count, long type, long op, long comm);

  static native int MPI_Alltoall(
      int[] send, int sendCount, long sendType, int[] receive, int count, long type, long comm);

  static native int MPI_Alltoallv(
      long[] send,
      int[] sendCounts,
      int[] sendStarts,
      long sendType,
      long[] receive,
      int[] counts,
      int[] starts,
      long type,
      long comm);

  static native int MPI_Isend(
      long buffer, int count, long type, int to, int tag, long comm, long request);

  static native int MPI_Irecv(
      long buffer, int count, long type, int from, int tag, long comm, long request);

  static native int MPI_Waitall(int count, long requests, long statuses);
}
