package traceflow.comm.transport;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.util.function.Supplier;
import traceflow.comm.Communicator;
import traceflow.comm.Reduction;
import traceflow.failure.BadInputException;

/**
 * The C functions and constants of native MPI. Open MPI's handles are addresses and MPICH's are
 * integers; a {@code long} carries both.
 */
final class MpiLibrary {
  /** The value of MPI_THREAD_FUNNELED in both Open MPI and MPICH. */
  private static final int THREAD_FUNNELED = 1;

  /** MPICH's MPI_MAX_LIBRARY_VERSION_STRING, which is larger than Open MPI's. */
  private static final int MAX_VERSION_LENGTH = 8192;

  final Communicator.Library description;
  final long world;
  final long doubleType;
  final long intType;
  final long longType;
  final long ignoredStatuses;
  final int requestBytes;
  private final long sum;
  private final long max;
  private final long min;

  MpiLibrary(Supplier<NativeLibrary> loader) {
    // The JVM uses SIGSEGV in normal operation. Disable the signal handlers of UCX and PSM, which
    // would report it as a crash.
    setenv("UCX_ERROR_SIGNALS", "");
    setenv("IPATH_NO_BACKTRACE", "1");
    setenv("HFI_NO_BACKTRACE", "1");
    NativeLibrary library = loader.get();
    try {
      Native.register(MpiLibrary.class, library);
    } catch (UnsatisfiedLinkError e) {
      throw new BadInputException(
          library.getName() + " is not an MPI library: " + e.getMessage(), e);
    }
    description = new Communicator.Library(fileOf(library), version());
    boolean openMpi = isOpenMpi(library);
    world = openMpi ? address(library, "ompi_mpi_comm_world") : 0x44000000;
    doubleType = openMpi ? address(library, "ompi_mpi_double") : 0x4c00080b;
    intType = openMpi ? address(library, "ompi_mpi_int") : 0x4c000405;
    longType = openMpi ? address(library, "ompi_mpi_int64_t") : 0x4c00083a;
    max = openMpi ? address(library, "ompi_mpi_op_max") : 0x58000001;
    min = openMpi ? address(library, "ompi_mpi_op_min") : 0x58000002;
    sum = openMpi ? address(library, "ompi_mpi_op_sum") : 0x58000003;
    ignoredStatuses = openMpi ? 0 : 1;
    requestBytes = openMpi ? Long.BYTES : Integer.BYTES;
  }

  long operation(Reduction reduction) {
    return reduction == Reduction.SUM ? sum : reduction == Reduction.MAX ? max : min;
  }

  /** Initializes MPI for a process with several threads, of which only one calls MPI. */
  void initialize() {
    int[] provided = new int[1];
    MPI_Init_thread(0, 0, THREAD_FUNNELED, provided);
    if (provided[0] < THREAD_FUNNELED) {
      MPI_Finalize();
      throw new BadInputException(
          description.path() + " allows no threads; use an MPI that offers MPI_THREAD_FUNNELED");
    }
  }

  private static boolean isOpenMpi(NativeLibrary library) {
    try {
      return address(library, "ompi_mpi_comm_world") != 0;
    } catch (UnsatisfiedLinkError e) {
      return false;
    }
  }

  /** The file that the dynamic loader opened for the library, according to dladdr(3). */
  private static String fileOf(NativeLibrary library) {
    Memory info = new Memory(4L * Native.POINTER_SIZE);
    Object[] arguments = {library.getFunction("MPI_Init_thread"), info};
    return NativeLibrary.getProcess().getFunction("dladdr").invokeInt(arguments) == 0
        ? library.getName()
        : info.getPointer(0).getString(0);
  }

  /** The first line of the library's own description. */
  private static String version() {
    byte[] text = new byte[MAX_VERSION_LENGTH];
    MPI_Get_library_version(text, new int[1]);
    return Native.toString(text).strip().lines().findFirst().orElse("").replaceAll("\\s+", " ");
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

  static native int MPI_Init_thread(long argc, long argv, int required, int[] provided);

  static native int MPI_Get_library_version(byte[] text, int[] length);

  static native int MPI_Finalize();

  static native int MPI_Abort(long comm, int status);

  static native int MPI_Comm_rank(long comm, int[] rank);

  static native int MPI_Comm_size(long comm, int[] size);

  static native int MPI_Allreduce(
      long send, long receive, int count, long type, long op, long comm);

  static native int MPI_Iallreduce(
      long send, long receive, int count, long type, long op, long comm, long request);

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

  static native int MPI_Testall(int count, long requests, long flag, long statuses);
}
