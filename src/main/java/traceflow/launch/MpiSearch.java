package traceflow.launch;

import com.sun.jna.NativeLibrary;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import traceflow.comm.NativeLibraries;
import traceflow.failure.BadInputException;

/**
 * Finds the MPI library that belongs to the launcher. The dynamic loader is the last resort: it
 * does not know an MPI that is only on the PATH, and would load the distribution's library instead.
 */
record MpiSearch(MpiFlavor flavor, Map<String, String> environment) {
  /** The launchers of Open MPI, MPICH and Intel MPI, and their daemons on other nodes. */
  private static final Pattern LAUNCHER =
      Pattern.compile("(mpirun|mpiexec)(\\.\\w+)?|orterun|orted|prte(d|run)?|hydra_\\w+_proxy");

  /** Cray MPICH names its library after the compiler that built it. */
  private static final Pattern CRAY_LIBRARY = Pattern.compile("libmpi_[a-z]+(_\\d+)?\\.so\\.12");

  private static final Path SYSTEM = Path.of("/usr");

  NativeLibrary load(Consumer<String> warnings) {
    Optional<Path> launcher = launcher(ProcessHandle.current());
    Optional<Path> file = locate(launcher);
    if (file.isPresent()) {
      try {
        return NativeLibrary.getInstance(file.get().toString());
      } catch (UnsatisfiedLinkError e) {
        String reason = String.valueOf(e.getMessage()).lines().skip(1).findFirst().orElse("");
        throw cannotLoad(file.get() + ": " + reason);
      }
    }
    NativeLibrary library =
        NativeLibraries.find(flavor.libraries)
            .orElseThrow(() -> cannotLoad(String.join(", ", flavor.libraries)));
    launcher.ifPresent(
        path ->
            warnings.accept(
                "there is no library of %s beside %s, so the system's loader chose one; %s can name another"
                    .formatted(flavor.title, path, MpiFlavor.LIBRARY_VARIABLE)));
    return library;
  }

  private BadInputException cannotLoad(String what) {
    return new BadInputException(
        "cannot load %s (%s); install it (Debian: %s), load its module, or set %s to its path"
            .formatted(flavor.title, what, flavor.debianPackage, MpiFlavor.LIBRARY_VARIABLE));
  }

  /** Returns the library's file, or empty to leave the choice to the dynamic loader. */
  Optional<Path> locate(Optional<Path> launcher) {
    return Stream.<Supplier<Optional<Path>>>of(
            () -> variable(MpiFlavor.LIBRARY_VARIABLE),
            // Open MPI 5 may use a PRRTE from another prefix, so its mpirun exports its own
            // libdir.
            () -> variable("OMPI_LIBDIR_LOC").flatMap(this::libraryIn),
            () -> launcher.map(MpiSearch::prefixOf).flatMap(this::libraryUnder),
            this::besideMpirunOnPath,
            this::crayLibrary)
        .map(Supplier::get)
        .flatMap(Optional::stream)
        .findFirst();
  }

  /** Returns the executable of the nearest ancestor process that is an MPI launcher, if any. */
  private static Optional<Path> launcher(ProcessHandle process) {
    return process
        .parent()
        .flatMap(
            parent ->
                parent
                    .info()
                    .command()
                    .map(Path::of)
                    .filter(path -> LAUNCHER.matcher(String.valueOf(path.getFileName())).matches())
                    .or(() -> launcher(parent)));
  }

  /**
   * Looks in the prefix of each mpirun on the PATH, up to the system's in /usr. That one is left to
   * the dynamic loader, so that LD_LIBRARY_PATH can override it.
   */
  private Optional<Path> besideMpirunOnPath() {
    return Mpirun.programs(environment)
        .map(MpiSearch::prefixOf)
        .takeWhile(prefix -> !prefix.equals(SYSTEM))
        .flatMap(prefix -> libraryUnder(prefix).stream())
        .findFirst();
  }

  private Optional<Path> crayLibrary() {
    return variable("CRAY_MPICH_DIR").filter(prefix -> flavor == MpiFlavor.MPICH).stream()
        .flatMap(prefix -> Stream.ofNullable(prefix.resolve("lib").toFile().listFiles()))
        .flatMap(Stream::of)
        .filter(file -> CRAY_LIBRARY.matcher(file.getName()).matches())
        .map(File::toPath)
        .sorted()
        .findFirst();
  }

  /** Returns a program's installation prefix (the parent of bin), following symbolic links. */
  private static Path prefixOf(Path program) {
    try {
      return program.toRealPath().resolve("../..").normalize();
    } catch (IOException outsideThisContainer) {
      return program.resolve("../..").normalize();
    }
  }

  private Optional<Path> libraryUnder(Path prefix) {
    String multiarch = System.getProperty("os.arch").replace("amd64", "x86_64") + "-linux-gnu";
    // Intel MPI before 2021.11 keeps its library in lib/release.
    return Stream.of("lib/release", "lib", "lib64", "lib/" + multiarch)
        .flatMap(folder -> libraryIn(prefix.resolve(folder)).stream())
        .findFirst();
  }

  private Optional<Path> libraryIn(Path folder) {
    return flavor.libraries.stream().map(folder::resolve).filter(Files::exists).findFirst();
  }

  private Optional<Path> variable(String name) {
    return Optional.ofNullable(environment.get(name)).filter(text -> !text.isEmpty()).map(Path::of);
  }
}
