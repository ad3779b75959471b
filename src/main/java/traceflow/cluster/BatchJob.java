package traceflow.cluster;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.failure.EnumNames;
import traceflow.input.cases.CaseReference;
import traceflow.launch.MpiFlavor;
import traceflow.launch.Mpirun;
import traceflow.launch.Shell;
import traceflow.output.folder.OutputLock;
import traceflow.output.folder.StopFile;
import traceflow.simulation.MemoryEstimate;

/**
 * A run as a batch job. Its script always passes --resume, so it may be started repeatedly.
 *
 * @param threads the ranks in each process, if the user has chosen them
 * @param requeues whether the job requeues itself when it stops before the end time
 */
public record BatchJob(
    Site site,
    CaseReference run,
    int nodes,
    int ranksPerNode,
    Optional<Integer> threads,
    WallTime time,
    boolean requeues) {
  /** The script's name in the result folder. */
  public static final String SCRIPT = "job.sh";

  private static final double MEBIBYTE = 1 << 20;

  private static final int MAX_NAME = 60;

  public int ranks() {
    return nodes * ranksPerNode;
  }

  /** Returns the job script that runs the case and writes the results to a folder. */
  public String script(Path folder, MemoryEstimate memory) {
    Optional<MpiFlavor> found =
        site.mpi().or(() -> Mpirun.find(System.getenv()).map(Mpirun::flavor));
    JobLauncher launcher = site.launcher().orElseGet(() -> JobLauncher.choose(site, found, nodes));
    launcher.requireFit(site, nodes);
    MpiFlavor mpi = found.orElse(MpiFlavor.OPENMPI);
    int each = launcher.threads(site, nodes, ranksPerNode, threads);
    int processes = launcher.isOneProcess(nodes) ? 1 : ranksPerNode / each;
    Template script = new Template();
    addDirectives(script, processes, memory);
    return script
        .with("folder", quoted(Path.of("")))
        .with("results", quoted(folder))
        .with("stop", StopFile.NAME)
        .withEach("modules", site.modules().stream().map(Shell::quoted))
        .withEach(
            "java",
            Stream.of(System.getProperty("java.home"))
                .filter(home -> site.container().isEmpty())
                .map(Shell::quoted))
        .withEach("mpi", Stream.of(EnumNames.of(mpi)).filter(name -> launcher.usesNativeMpi()))
        .withEach("library", site.mpiLibrary().stream().map(BatchJob::quoted))
        .with("heap", mebibytes(memory.heap(ranksPerNode / processes)))
        .with("requeue", requeues ? "yes" : "no")
        .with("requeue_command", site.scheduler().requeueCommand)
        .with("command", command(launcher, mpi, each, folder))
        .fill(site.scheduler().template(), "job.template");
  }

  private void addDirectives(Template script, int processes, MemoryEstimate memory) {
    Site.MemoryRequest kind = site.chosenMemoryRequest();
    if (kind == Site.MemoryRequest.CPU && site.scheduler() != Scheduler.SLURM) {
      throw new BadInputException(
          "only Slurm takes memory for each CPU; request it by node, or none");
    }
    Optional<Long> perNode =
        site.scheduler()
            .memoryRequest(mebibytes(memory.node(ranksPerNode, processes)), site.partition())
            .filter(size -> kind != Site.MemoryRequest.NONE);
    script
        .with("login", site.modules().isEmpty() ? "" : " -l")
        .with("name", name())
        .with("nodes", nodes)
        .with("cores", ranksPerNode)
        .with("processes", processes)
        .with("threads", ranksPerNode / processes)
        .withEach(
            "slurm_memory",
            perNode.stream()
                .map(
                    size ->
                        kind == Site.MemoryRequest.CPU
                            ? "--mem-per-cpu=" + (size + ranksPerNode - 1) / ranksPerNode + "M"
                            : "--mem=" + size + "M"))
        .with("pbs_memory", perNode.map(size -> ":mem=" + size + "mb").orElse(""))
        .with("time", time)
        .withEach("partition", site.partition().stream())
        .withEach("account", site.account().stream())
        .withEach("directives", site.directives().stream());
  }

  private static String quoted(Path path) {
    return Shell.quoted(path.toAbsolutePath().toString());
  }

  private static long mebibytes(double bytes) {
    return (long) Math.ceil(bytes / MEBIBYTE);
  }

  /** Returns a job name that both schedulers accept, derived from the case's name. */
  private String name() {
    String plain = run.name().replaceAll("[^\\w.-]", "_").replaceFirst("^(?![A-Za-z])", "job");
    return plain.substring(0, Math.min(MAX_NAME, plain.length()));
  }

  private String command(JobLauncher launcher, MpiFlavor mpi, int each, Path folder) {
    String prefix = launcher.prefix(site, mpi, ranks() / each, each);
    List<String> words = new ArrayList<>(program());
    words.addAll(run.runArguments(folder));
    words.addAll(List.of("--resume", "--time=" + time));
    words.addAll(launcher.runOptions(ranks() / each, each));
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

  /** Creates the result folder, saves the script in it, submits it, and returns the message. */
  public String submit(
      Path path, boolean resume, MemoryEstimate memory, Consumer<String> warnings) {
    Communicator comm = ThreadRanks.alone();
    // Generate the script first, so that an input error which it finds leaves the folder
    // untouched.
    String text = script(path, memory);
    boolean isNew = !Files.exists(path);
    try (OutputLock outputLock =
        OutputLock.of(
            comm, path, resume ? OutputLock.IfTaken.RESUME : OutputLock.IfTaken.REFUSE, warnings)) {
      outputLock.folder().write(comm, SCRIPT, () -> text);
    }
    try {
      return site.scheduler().submit(path.resolve(SCRIPT))
          + "\nscript: "
          + path.resolve(SCRIPT)
          + "\nresults: "
          + path;
    } catch (BadInputException refused) {
      if (isNew) {
        OutputLock.removeUnusedFolder(path, SCRIPT);
      }
      throw refused;
    }
  }
}
