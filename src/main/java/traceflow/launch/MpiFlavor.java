package traceflow.launch;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import traceflow.failure.BadInputException;

/**
 * The two binary interfaces (ABIs) of native MPI. Intel MPI, Cray MPICH and MVAPICH use MPICH's.
 */
public enum MpiFlavor {
  OPENMPI("Open MPI", "openmpi-bin", List.of("libmpi.so.40", "libmpi.40.dylib")),
  MPICH("MPICH", "mpich", List.of("libmpi.so.12", "libmpich.so.12", "libmpi.12.dylib"));

  /** The environment variable that selects the ABI, overriding its detection from the launcher. */
  static final String VARIABLE = "TRACEFLOW_MPI";

  /** The environment variable that gives the library's path, overriding the search for it. */
  static final String LIBRARY_VARIABLE = "TRACEFLOW_MPI_LIBRARY";

  final String title;
  final String debianPackage;

  @SuppressWarnings("ImmutableEnumChecker") // It comes from List.of.
  final List<String> libraries;

  MpiFlavor(String title, String debianPackage, List<String> libraries) {
    this.title = title;
    this.debianPackage = debianPackage;
    this.libraries = libraries;
  }

  /** The flavour that the user asked for, if any. */
  static Optional<MpiFlavor> requested(Map<String, String> environment) {
    String name = environment.getOrDefault(VARIABLE, "");
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "" -> Optional.empty();
      case "openmpi" -> Optional.of(OPENMPI);
      case "mpich" -> Optional.of(MPICH);
      default ->
          throw new BadInputException(VARIABLE + " is '" + name + "'; choose openmpi or mpich");
    };
  }
}
