package traceflow.cluster;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.comm.Launcher;
import traceflow.comm.MpiFlavor;
import traceflow.failure.BadInputException;
import traceflow.input.CaseReference;
import traceflow.output.Claim;
import traceflow.simulation.MemoryEstimate;

/**
 * A run as a scheduler's job. Its script always resumes, so it may be started any number of times.
 *
 * @param requeues whether it goes back into the queue when it stops early
 */
public record BatchJob(
    Site site, CaseReference run, int nodes, int ranksPerNode, WallTime time, boolean requeues) {
  /** The script's name in the result folder. */
  public static final String SCRIPT = "job.sh";

  private static final double MEBIBYTE = 1 << 20;

  private static final int MAX_NAME = 60;

  public int ranks() {
    return nodes * ranksPerNode;
  }

  /** The script that runs the case into a folder. */
  public String script(Path folder, MemoryEstimate memory) {
    Optional<MpiFlavor> found = site.mpi().or(() -> Launcher.installedFlavor(System.getenv()));
    Starter starter = site.starter().orElseGet(() -> Starter.choose(site, found, nodes));
    if (starter == Starter.THREADS && nodes > 1) {
      throw new BadInputException(
          "threads cannot span " + nodes + " nodes; choose srun or mpirun as the launcher");
    }
    if (starter == Starter.SRUN && site.scheduler() != Scheduler.SLURM) {
      throw new BadInputException("srun belongs to Slurm; choose mpirun as the launcher");
    }
    MpiFlavor mpi = found.orElse(MpiFlavor.OPENMPI);
    int processes = starter == Starter.THREADS ? 1 : ranksPerNode;
    int threads = ranksPerNode / processes;
    Optional<Long> request =
        site.scheduler()
            .memoryRequest(mebibytes(memory.node(ranksPerNode, processes)), site.partition());
    return new Template()
        .with("login", site.modules().isEmpty() ? "" : " -l")
        .with("name", name())
        .with("nodes", nodes)
        .with("cores", ranksPerNode)
        .with("processes", processes)
        .with("threads", threads)
        .withEach("megabytes", request.stream().map(Object::toString))
        .with("time", time)
        .withEach("partition", site.partition().stream())
        .withEach("account", site.account().stream())
        .withEach("directives", site.directives().stream())
        .with("folder", Shell.quoted(Path.of("").toAbsolutePath().toString()))
        .withEach("modules", site.modules().stream().map(Shell::quoted))
        .withEach(
            "java",
            Stream.of(System.getProperty("java.home"))
                .filter(home -> site.container().isEmpty())
                .map(Shell::quoted))
        .withEach(
            "mpi",
            Stream.of(mpi.name().toLowerCase(Locale.ROOT))
                .filter(name -> starter != Starter.THREADS))
        .with("heap", mebibytes(memory.heap(threads)))
        .with("requeue", requeues ? "yes" : "no")
        .with("command", command(starter.prefix(site, mpi, ranks()), folder, threads))
        .fill(site.scheduler().template());
  }

  private static long mebibytes(double bytes) {
    return (long) Math.ceil(bytes / MEBIBYTE);
  }

  /** The case's name in the characters that both schedulers take, starting with a letter. */
  private String name() {
    String plain = run.name().replaceAll("[^\\w.-]", "_").replaceFirst("^(?![A-Za-z])", "job");
    return plain.substring(0, Math.min(MAX_NAME, plain.length()));
  }

  private String command(String prefix, Path folder, int threads) {
    List<String> words = new ArrayList<>(program());
    words.addAll(run.runArguments(folder));
    words.addAll(List.of("--resume", "--time=" + time));
    if (threads > 1) {
      words.add("--ranks=" + threads);
    }
    String options =
        words.stream()
            .map(word -> (word.startsWith("--") ? "\\\n  " : "") + Shell.quoted(word))
            .collect(Collectors.joining(" "));
    return prefix.isEmpty() ? options : prefix + " \\\n  " + options;
  }

  private List<String> program() {
    return site.container()
        .map(image -> List.of("apptainer", "run", image.toAbsolutePath().toString()))
        .orElse(List.of(System.getProperty("traceflow.launcher", "traceflow")));
  }

  /**
   * Takes a result folder, saves the script in it and submits that. Returns what to tell the user.
   */
  public String submit(
      Path path, boolean resume, MemoryEstimate memory, Consumer<String> warnings) {
    Communicator comm = Communicator.alone();
    // Making the script can still find a mistake, and the folder must be untouched then.

    String text = script(path, memory);
    boolean isNew = !Files.exists(path);
    try (Claim claim =
        Claim.of(comm, path, resume ? Claim.IfTaken.RESUME : Claim.IfTaken.REFUSE, warnings)) {
      claim.folder().write(comm, SCRIPT, () -> text);
    }
    try {
      return site.scheduler().submit(path.resolve(SCRIPT))
          + "\nscript: "
          + path.resolve(SCRIPT)
          + "\nresults: "
          + path;
    } catch (BadInputException refused) {
      if (isNew) {
        Claim.giveUp(path, SCRIPT);
      }
      throw refused;
    }
  }
}
