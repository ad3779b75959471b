package traceflow.launch;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;

/**
 * An installed {@code mpirun}.
 *
 * @param version what it prints for {@code --version}
 */
public record Mpirun(Path program, String version) {
  /** The variables that ranks need, which Open MPI forwards over ssh only when given -x. */
  public static final List<String> EXPORTED =
      List.of(
          "PATH",
          "LD_LIBRARY_PATH",
          "JAVA_HOME",
          "LC_ALL",
          "TRACEFLOW_OPTS",
          MpiFlavor.VARIABLE,
          MpiFlavor.LIBRARY_VARIABLE);

  private static final Pattern OPEN_MPI_MAJOR = Pattern.compile("\\) (\\d+)\\.");

  /** Finds the first mpirun on the PATH, of the flavour in TRACEFLOW_MPI if that is set. */
  public static Optional<Mpirun> find(Map<String, String> environment) {
    return find(MpiFlavor.requested(environment), environment);
  }

  /** Finds the first mpirun on the PATH, of the given flavour if one is given. */
  public static Optional<Mpirun> find(Optional<MpiFlavor> wanted, Map<String, String> environment) {
    return programs(environment)
        .map(Mpirun::ask)
        .filter(mpirun -> wanted.isEmpty() || mpirun.flavor() == wanted.get())
        .findFirst();
  }

  static Mpirun require(Map<String, String> environment) {
    MpiFlavor flavor = MpiFlavor.requested(environment).orElse(MpiFlavor.OPENMPI);
    return find(environment)
        .orElseThrow(
            () ->
                new BadInputException(
                    "no mpirun on the PATH; install %s (Debian: %s), or use --transport threads"
                        .formatted(flavor.title, flavor.debianPackage)));
  }

  /** Lists the launchers on the PATH in order, including Debian's flavour-specific names. */
  static Stream<Path> programs(Map<String, String> environment) {
    return Stream.of(environment.getOrDefault("PATH", "").split(File.pathSeparator))
        .flatMap(
            folder ->
                Stream.of("mpirun", "mpiexec", "mpirun.openmpi", "mpirun.mpich")
                    .map(name -> Path.of(folder, name).toAbsolutePath()))
        .filter(Files::isExecutable);
  }

  private static Mpirun ask(Path program) {
    return Shell.run(List.of(program.toString(), "--version"))
        .map(reply -> new Mpirun(program, reply.text()))
        .orElseThrow(() -> new BadInputException("cannot run " + program));
  }

  public MpiFlavor flavor() {
    return version.contains("open-mpi.org") || version.contains("(Open MPI)")
        ? MpiFlavor.OPENMPI
        : MpiFlavor.MPICH;
  }

  /** Returns the command prefix that starts the processes of the program appended to it. */
  List<String> command(Placement placement, Map<String, String> environment) {
    List<String> command =
        new ArrayList<>(List.of(program.toString(), "-np", "" + placement.processes()));
    if (flavor() == MpiFlavor.OPENMPI) {
      // Without core binding, a process's threads and the JVM's compiler can use all cores.
      command.addAll(List.of("--oversubscribe", "--bind-to", "none"));
      Matcher major = OPEN_MPI_MAJOR.matcher(version);
      if (major.find() && Integer.parseInt(major.group(1)) < 5) {
        // This suppresses the notice about a non-zero exit status. Open MPI 5 lacks the option.
        command.add("--quiet");
      }
      if (placement.ranks() > Runtime.getRuntime().availableProcessors()) {
        command.addAll(List.of("--mca", "mpi_yield_when_idle", "1"));
      }
      if ("root".equals(System.getProperty("user.name"))) {
        command.add("--allow-run-as-root");
      }
      EXPORTED.stream()
          .filter(environment::containsKey)
          .forEach(name -> command.addAll(List.of("-x", name)));
    }
    return command;
  }
}
