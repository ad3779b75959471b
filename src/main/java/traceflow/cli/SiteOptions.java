package traceflow.cli;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import traceflow.cluster.Scheduler;
import traceflow.cluster.Site;
import traceflow.cluster.Starter;
import traceflow.comm.MpiFlavor;
import traceflow.failure.BadInputException;
import traceflow.input.SiteFile;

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
      description = "Where the job runs.")
  private @Nullable String partition;

  @Option(names = "--account", paramLabel = "NAME", description = "Who is charged.")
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
      names = "--launcher",
      paramLabel = "srun|mpirun|threads",
      description = "What starts the ranks; by default the best at hand.")
  private @Nullable Starter starter;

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
        || Stream.of(scheduler, site, partition, account, mpi, starter, container)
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
        name(partition, "partition", file),
        name(account, "account", file),
        lines(modules, "module", file),
        lines(directives, "directive", file),
        Optional.ofNullable(mpi).or(() -> file.choice("mpi", MpiFlavor.class)),
        Optional.ofNullable(starter).or(() -> file.choice("launcher", Starter.class)),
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

  private static Optional<String> name(@Nullable String flag, String key, SiteFile file) {
    return Optional.ofNullable(flag)
        .map(name -> Site.checkedName(name, "--" + key))
        .or(() -> file.text(key, Site::checkedName));
  }

  private static List<String> lines(List<String> flags, String key, SiteFile file) {
    return Stream.concat(
            file.texts(key + "s", Site::checkedLine).stream(),
            flags.stream().map(line -> Site.checkedLine(line, "--" + key)))
        .toList();
  }
}
