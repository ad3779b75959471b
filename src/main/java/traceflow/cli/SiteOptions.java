package traceflow.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import traceflow.cluster.JobLauncher;
import traceflow.cluster.Scheduler;
import traceflow.cluster.Site;
import traceflow.failure.BadInputException;
import traceflow.input.cases.SiteFile;
import traceflow.launch.MpiFlavor;

/** The options of every command that submits jobs. Each overrides the site file. */
final class SiteOptions {
  @Option(names = "--scheduler", paramLabel = "slurm|pbs", description = "The batch system.")
  private @Nullable Scheduler scheduler;

  @Option(
      names = "--site",
      paramLabel = "FILE",
      description = "The site file; by default $TRACEFLOW_SITE or ~/.config/traceflow/site.toml.")
  private @Nullable Path site;

  @Option(
      names = {"--partition", "--queue"},
      paramLabel = "NAME",
      description = "The partition or queue of the job.")
  private @Nullable String partition;

  @Option(names = "--account", paramLabel = "NAME", description = "The account to charge.")
  private @Nullable String account;

  @Option(
      names = "--module",
      paramLabel = "NAME",
      description = "A module to load, after the site's.")
  private List<String> modules = new ArrayList<>();

  @Option(
      names = "--directive",
      paramLabel = "TEXT",
      description = "One more directive, as in --directive=--exclusive.")
  private List<String> directives = new ArrayList<>();

  @Option(
      names = "--mpi",
      paramLabel = "openmpi|mpich",
      description = "The MPI; by default that of the mpirun on the PATH.")
  private @Nullable MpiFlavor mpi;

  @Option(
      names = "--mpi-library",
      paramLabel = "FILE",
      description = "The MPI library; by default the launcher's own.")
  private @Nullable Path mpiLibrary;

  @Option(
      names = "--mpi-plugin",
      paramLabel = "NAME",
      description = "For srun --mpi; by default pmix for Open MPI and pmi2 for MPICH.")
  private @Nullable String mpiPlugin;

  @Option(
      names = "--mpirun",
      paramLabel = "COMMAND",
      description = "What to run for mpirun, with its options; -n PROCESSES is added.")
  private @Nullable String mpirun;

  @Option(
      names = "--memory-request",
      paramLabel = "node|cpu|none",
      description = "How the job asks for its memory; for each node by default.")
  private Site.@Nullable MemoryRequest memoryRequest;

  @Option(
      names = "--launcher",
      paramLabel = "srun|mpirun|threads|mpj",
      description = "What starts the ranks; by default chosen from what is installed.")
  private @Nullable JobLauncher launcher;

  @Option(
      names = "--sockets",
      paramLabel = "N",
      description =
          "The sockets of a node, each of which gets a process; by default Slurm's, or 1.")
  private @Nullable Integer sockets;

  @Option(
      names = "--container",
      paramLabel = "IMAGE",
      description = "An Apptainer image of Traceflow to run.")
  private @Nullable Path container;

  @Option(names = "--dry-run", description = "Prints the job script, and changes nothing.")
  private boolean dryRun;

  /** Whether any of these options was given. */
  boolean arePresent() {
    return dryRun
        || !modules.isEmpty()
        || !directives.isEmpty()
        || Stream.of(
                scheduler,
                site,
                partition,
                account,
                mpi,
                mpiLibrary,
                mpiPlugin,
                mpirun,
                launcher,
                memoryRequest,
                sockets,
                container)
            .anyMatch(Objects::nonNull);
  }

  boolean isDryRun() {
    return dryRun;
  }

  Site site() {
    SiteFile file = siteFile();
    return new Site(
        Optional.ofNullable(scheduler)
            .or(() -> file.choice("scheduler", Scheduler.class))
            .orElseThrow(
                () ->
                    new BadInputException(
                        "name the batch system with --scheduler slurm or pbs, or in the site file")),
        text(partition, "partition", file, Site::checkedName),
        text(account, "account", file, Site::checkedName),
        lines(modules, "module", file),
        lines(directives, "directive", file),
        Optional.ofNullable(mpi).or(() -> file.choice("mpi", MpiFlavor.class)),
        Optional.ofNullable(mpiLibrary).or(() -> file.path("mpi_library")),
        text(mpiPlugin, "mpi_plugin", file, Site::checkedName),
        text(mpirun, "mpirun", file, Site::checkedLine),
        Optional.ofNullable(launcher).or(() -> file.choice("launcher", JobLauncher.class)),
        Optional.ofNullable(memoryRequest)
            .or(() -> file.choice("memory_request", Site.MemoryRequest.class)),
        Optional.ofNullable(sockets)
            .map(count -> RankOptions.checked("--sockets", count))
            .or(() -> file.integer("sockets", 1, RankOptions.MAX_LOCAL_RANKS)),
        Optional.ofNullable(container).or(() -> file.path("container")));
  }

  private SiteFile siteFile() {
    return Optional.ofNullable(site)
        .or(() -> Optional.ofNullable(System.getenv("TRACEFLOW_SITE")).map(Path::of))
        .or(
            () ->
                Optional.ofNullable(System.getenv("HOME"))
                    .map(home -> Path.of(home, ".config/traceflow/site.toml"))
                    .filter(Files::exists))
        .map(SiteFile::read)
        .orElseGet(SiteFile::empty);
  }

  private static Optional<String> text(
      @Nullable String flag, String key, SiteFile file, BinaryOperator<String> check) {
    return Optional.ofNullable(flag)
        .map(text -> check.apply(text, "--" + key.replace('_', '-')))
        .or(() -> file.text(key, check));
  }

  private static List<String> lines(List<String> flags, String key, SiteFile file) {
    return Stream.concat(
            file.texts(key + "s", Site::checkedLine).stream(),
            flags.stream().map(line -> Site.checkedLine(line, "--" + key)))
        .toList();
  }
}
