package traceflow.comm;

import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.failure.RunFailedException;

/** Starts the processes of a job on this machine, and waits for them. */
public final class Launcher {
  /** The share of the machine's memory that the ranks' heaps may take together. */
  private static final double HEAP_PERCENT = 80;

  private static final List<String> MPJ_JARS =
      List.of("smpdev", "xdev", "mpjbuf", "loader2", "starter", "mpiExp");

  /** The exit status of a job that stopped early and can be resumed. */
  public static final int STOPPED = 75;

  /** The property that names the process which started the job. */
  private static final String STARTER = "traceflow.starter";

  private static final long WATCH_NANOS = 250_000_000;

  private Launcher() {}

  /**
   * The job, ready to start. Its main class calls {@link Launch#join}.
   *
   * @param environment where the launcher and the choice of library are looked up
   */
  public static ProcessBuilder job(
      Transport transport,
      int ranks,
      Class<?> main,
      List<String> arguments,
      Map<String, String> environment) {
    List<String> command =
        switch (transport) {
          case MPI -> mpiCommand(ranks, main, environment);
          case MPJ -> mpjCommand(ranks, main, environment);
          case THREADS -> threadsCommand(main);
        };
    command.addAll(arguments);
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().putAll(environment);
    if (transport == Transport.MPJ) {
      builder.environment().put("MPJ_HOME", mpjHome(environment).toString());
    }
    return builder;
  }

  /** Runs the job, passes on any signal to stop, and returns its exit status. */
  public static int run(ProcessBuilder job) {
    try {
      Process process = job.start();
      Runtime.getRuntime().addShutdownHook(new Thread(process::destroy));
      AtomicBoolean signalled = new AtomicBoolean();
      int status =
          Signals.during(
              signal -> {
                signalled.set(true);
                askToStop(process.toHandle());
              },
              () -> process.onExit().join().exitValue());
      if (status != 0 && status != STOPPED && signalled.get()) {
        throw new RunFailedException("a signal ended the job before it could write a checkpoint");
      }
      if (status > 2 && status != STOPPED) {
        // Open MPI adds 128 to the number of a fatal signal, and MPICH does not.
        throw new RunFailedException(
            "a rank was killed or crashed (status %d)%s"
                .formatted(
                    status,
                    status % 128 == 9
                        ? "; if nobody killed it, the node or the job ran out of memory"
                        : ""));
      }
      return status;
    } catch (IOException e) {
      throw new RunFailedException("cannot start the ranks: " + e.getMessage(), e);
    }
  }

  /**
   * Signals the ranks themselves, since mpirun would give them only a second before it kills them.
   */
  private static void askToStop(ProcessHandle process) {
    List<ProcessHandle> children = process.children().toList();
    if (children.isEmpty()) {
      process.destroy();
    }
    children.forEach(Launcher::askToStop);
  }

  /** In a process that this class started: ends it if the one that waits for it is killed. */
  public static void followStarter() {
    Long pid = Long.getLong(STARTER);
    if (pid != null) {
      Optional<ProcessHandle> starter = ProcessHandle.of(pid);
      Thread watch =
          new Thread(
              () -> {
                while (starter.filter(ProcessHandle::isAlive).isPresent()) {
                  LockSupport.parkNanos(WATCH_NANOS);
                }
                Runtime.getRuntime().halt(RunFailedException.EXIT_STATUS);
              },
              "watch");
      watch.setDaemon(true);
      watch.start();
    }
  }

  /** One more JVM, which starts its ranks itself. */
  private static List<String> threadsCommand(Class<?> main) {
    List<String> command = java(HEAP_PERCENT);
    command.addAll(List.of("-cp", classPath(), main.getName()));
    return command;
  }

  /** The flavour of the mpirun on the PATH, as TRACEFLOW_MPI names it; nothing if there is none. */
  public static Optional<MpiFlavor> installedFlavor(Map<String, String> environment) {
    return mpirun(MpiFlavor.requested(environment), environment).map(Launcher::flavorOf);
  }

  /** What a flavour's mpirun is called here, where several may be installed. */
  public static String mpirunName(MpiFlavor flavor, Map<String, String> environment) {
    return mpirun(Optional.of(flavor), environment)
        .map(path -> String.valueOf(path.getFileName()))
        .orElse("mpirun");
  }

  private static List<String> mpiCommand(
      int ranks, Class<?> main, Map<String, String> environment) {
    Path mpirun = findMpirun(environment);
    List<String> command = new ArrayList<>(List.of(mpirun.toString(), "-np", "" + ranks));
    if (flavorOf(mpirun) == MpiFlavor.OPENMPI) {
      // Unbound, the JVM's compiler and collector threads may use idle cores.
      command.addAll(List.of("--quiet", "--oversubscribe", "--bind-to", "none"));
      if (ranks > Runtime.getRuntime().availableProcessors()) {
        command.addAll(List.of("--mca", "mpi_yield_when_idle", "1"));
      }
      if ("root".equals(System.getProperty("user.name"))) {
        command.add("--allow-run-as-root");
      }
    }
    command.addAll(java(HEAP_PERCENT / ranks));
    if (ranks >= Runtime.getRuntime().availableProcessors()) {
      // With no core to spare, compiling in the background only makes the ranks wait for each
      // other.
      command.add("-Xbatch");
    }
    command.addAll(List.of("-cp", classPath(), main.getName()));
    return command;
  }

  private static Path findMpirun(Map<String, String> environment) {
    MpiFlavor flavor = MpiFlavor.requested(environment).orElse(MpiFlavor.OPENMPI);
    return mpirun(MpiFlavor.requested(environment), environment)
        .orElseThrow(
            () ->
                new BadInputException(
                    "no mpirun on the PATH; install %s (Debian: %s), or use --transport threads"
                        .formatted(flavor.title, flavor.debianPackage)));
  }

  private static Optional<Path> mpirun(
      Optional<MpiFlavor> wanted, Map<String, String> environment) {
    List<String> folders = List.of(environment.getOrDefault("PATH", "").split(File.pathSeparator));
    return Stream.of("mpirun", "mpiexec", "mpirun.openmpi", "mpirun.mpich")
        .flatMap(name -> folders.stream().map(folder -> Path.of(folder, name)))
        .filter(Files::isExecutable)
        .filter(path -> wanted.isEmpty() || flavorOf(path) == wanted.get())
        .findFirst();
  }

  private static MpiFlavor flavorOf(Path mpirun) {
    try {
      Process process =
          new ProcessBuilder(mpirun.toString(), "--version").redirectErrorStream(true).start();
      String version = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      return version.contains("open-mpi.org") ? MpiFlavor.OPENMPI : MpiFlavor.MPICH;
    } catch (IOException e) {
      throw new BadInputException("cannot run " + mpirun + ": " + Failure.reason(e), e);
    }
  }

  /** MPJ's multicore device: one JVM, in which each rank has a class loader of its own. */
  private static List<String> mpjCommand(
      int ranks, Class<?> main, Map<String, String> environment) {
    Path lib = mpjHome(environment).resolve("lib");
    Optional<Path> log4j =
        Stream.of(lib.resolve("log4j-1.2.11.jar"), Path.of("/usr/share/java/log4j-1.2.jar"))
            .filter(Files::exists)
            .findFirst();
    if (!Files.exists(lib.resolve("mpi.jar")) || log4j.isEmpty()) {
      throw new BadInputException(
          "MPJ Express is not in "
              + mpjHome(environment)
              + "; install it (Debian: libmpj-java and liblog4j1.2-java), or set MPJ_HOME");
    }
    String starterPath =
        Stream.concat(MPJ_JARS.stream().map(name -> lib.resolve(name + ".jar")), log4j.stream())
            .map(Path::toString)
            .collect(Collectors.joining(File.pathSeparator));
    String rankPath = lib.resolve("mpi.jar") + File.pathSeparator + classPath();
    List<String> command = java(HEAP_PERCENT);
    command.addAll(List.of("-cp", starterPath, "runtime.starter.MulticoreStarter"));
    command.addAll(List.of(Path.of("").toAbsolutePath().toString(), "" + ranks));
    command.addAll(List.of("smpdev", "useLocalLoader", rankPath, main.getName()));
    return command;
  }

  private static Path mpjHome(Map<String, String> environment) {
    return Path.of(environment.getOrDefault("MPJ_HOME", "/usr/share/mpj"));
  }

  /** This JVM with its options, and a share of memory that an explicit -Xmx still overrides. */
  private static List<String> java(double heapPercent) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.add(String.format(Locale.ROOT, "-XX:MaxRAMPercentage=%.3f", heapPercent));
    command.add("-D" + STARTER + "=" + ProcessHandle.current().pid());
    return command;
  }

  private static String classPath() {
    return System.getProperty("java.class.path");
  }
}
