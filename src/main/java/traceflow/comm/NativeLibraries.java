package traceflow.comm;

import com.sun.jna.NativeLibrary;
import java.util.List;
import java.util.Optional;

/** Finds the optional C libraries: MPI, METIS and UMFPACK. */
public final class NativeLibraries {
  private NativeLibraries() {}

  /** The first of these names or paths that loads. */
  public static Optional<NativeLibrary> find(List<String> names) {
    return names.stream().flatMap(name -> load(name).stream()).findFirst();
  }

  private static Optional<NativeLibrary> load(String name) {
    try {
      return Optional.of(NativeLibrary.getInstance(name));
    } catch (UnsatisfiedLinkError e) {
      return Optional.empty();
    }
  }
}
