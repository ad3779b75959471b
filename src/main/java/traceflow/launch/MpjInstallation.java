package traceflow.launch;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;

/** An installation of MPJ Express, and the class paths of its two devices. */
record MpjInstallation(Path home, Path log4j) {
  /** MPJ reads its configuration from the folder that this variable names. */
  static final String HOME_VARIABLE = "MPJ_HOME";

  static MpjInstallation require(Map<String, String> environment) {
    Path home = Path.of(environment.getOrDefault(HOME_VARIABLE, "/usr/share/mpj")).toAbsolutePath();
    return Stream.of(home.resolve("lib/log4j-1.2.11.jar"), Path.of("/usr/share/java/log4j-1.2.jar"))
        .filter(log4j -> Files.exists(log4j) && Files.exists(home.resolve("lib/mpi.jar")))
        .map(log4j -> new MpjInstallation(home, log4j))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "MPJ Express is not in "
                        + home
                        + "; install it (Debian: libmpj-java and liblog4j1.2-java), or set MPJ_HOME"));
  }

  /** Returns the command for the multicore device: one JVM, with a class loader for each rank. */
  List<String> multicoreCommand(int ranks, Class<?> main) {
    List<String> command =
        Jvm.command(
            1,
            1,
            List.of(Watchdog.watchThisProcess()),
            jars("smpdev", "xdev", "mpjbuf", "loader2", "starter", "mpiExp"),
            "runtime.starter.MulticoreStarter");
    String rankPath = home.resolve("lib/mpi.jar") + File.pathSeparator + Jvm.classPath();
    command.addAll(List.of(Path.of("").toAbsolutePath().toString(), "" + ranks));
    command.addAll(List.of("smpdev", "useLocalLoader", rankPath, main.getName()));
    return command;
  }

  /** The class path of a rank on the cluster device. */
  String clusterClassPath() {
    return Jvm.classPath() + File.pathSeparator + jars("mpj");
  }

  private String jars(String... names) {
    return Stream.concat(
            Stream.of(names).map(name -> home.resolve("lib/" + name + ".jar")), Stream.of(log4j))
        .map(Path::toString)
        .collect(Collectors.joining(File.pathSeparator));
  }
}
