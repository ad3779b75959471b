package traceflow.comm;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import traceflow.failure.BadInputException;

/** The two binary interfaces of native MPI. Intel MPI and MVAPICH share MPICH's. */
public enum MpiFlavor {
  OPENMPI("Open MPI", "openmpi-bin", List.of("libmpi.so.40", "libmpi.40.dylib")),
  MPICH("MPICH", "mpich", List.of("libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"));

  /** Names the flavour where the launcher does not give it away. */
  static final String VARIABLE = "TRACEFLOW_MPI";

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

  /** The flavour of the launcher that started this process: MPICH's speaks PMI, Open MPI's PMIx. */
  static MpiFlavor ofLauncher(Map<String, String> environment) {
    boolean pmi =
        environment.containsKey("PMI_SIZE") && !environment.containsKey("OMPI_COMM_WORLD_SIZE");
    return requested(environment).orElse(pmi ? MPICH : OPENMPI);
  }
}
