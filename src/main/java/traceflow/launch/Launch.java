package traceflow.launch;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Communicator;
import traceflow.comm.Transport;
import traceflow.comm.transport.MpiCommunicator;
import traceflow.comm.transport.MpjCommunicator;
import traceflow.failure.BadInputException;

/**
 * A process that a launcher started as one rank of a job: {@code mpirun}, {@code srun} or MPJ's.
 * Joining an MPI job waits for all its ranks, so only a command that computes does it.
 */
public final class Launch {
  private static final Set<String> MPJ_DEVICES = Set.of("smpdev", "niodev", "hybdev");
  private static final int MPJ_ARGUMENTS = 3;

  /**
   * How much later than this task another may start. Tasks that have not joined a job cannot
   * communicate, so one that fails waits this long for the others to come to the same point.
   */
  private static final Duration START_SPREAD = Duration.ofSeconds(5);

  private final List<String> arguments;
  private final TaskEnvironment task;
  private @Nullable Communicator comm;

  private Launch(List<String> arguments, TaskEnvironment task, @Nullable Communicator comm) {
    this.arguments = arguments;
    this.task = task;
    this.comm = comm;
  }

  /** Returns this process's launch, or empty if no launcher started it. */
  public static Optional<Launch> detect(String[] args, Map<String, String> environment) {
    List<String> arguments = List.of(args);
    TaskEnvironment task = new TaskEnvironment(environment);
    if (args.length >= MPJ_ARGUMENTS && args[0].matches("\\d+") && MPJ_DEVICES.contains(args[2])) {
      // MPJ's ranks may be threads of one JVM, which must not exit before all have finished. So
      // they join the job whatever the command, and leave it together.
      List<String> own = arguments.subList(MPJ_ARGUMENTS, args.length);
      return Optional.of(new Launch(own, task, MpjCommunicator.join(args)));
    }
    return task.isRank() ? Optional.of(new Launch(arguments, task, null)) : Optional.empty();
  }

  /** The program's own arguments, without the launcher's. */
  public List<String> arguments() {
    return arguments;
  }

  public boolean isRoot() {
    return comm != null ? comm.isRoot() : task.rank() == 0;
  }

  /** Returns the job's processes and transport, as far as the launcher reports them. */
  public Placement placement() {
    return comm != null
        ? new Placement(comm.size(), comm.transport())
        : new Placement(task.size().orElse(1), Transport.MPI);
  }

  /** This rank's communicator, if it has joined the job. */
  public Optional<Communicator> joined() {
    return Optional.ofNullable(comm);
  }

  /** Joins the job, unless this rank has already. Collective. */
  public Communicator join(Consumer<String> warnings) {
    if (comm == null) {
      MpiFlavor flavor = task.flavor();
      Communicator world =
          MpiCommunicator.join(() -> new MpiSearch(flavor, task.variables()).load(warnings));
      int announced = task.size().orElse(world.size());
      if (announced != world.size()) {
        world.close();
        throw new BadInputException(
            ("the launcher started %d tasks, but %s sees a job of %d, so they do not match; use the"
                    + " mpirun of %s, or srun --mpi=pmix for Open MPI and --mpi=pmi2 for MPICH")
                .formatted(
                    announced, flavor.title, world.size(), world.library().orElseThrow().path()));
      }
      comm = world;
    }
    return comm;
  }

  /**
   * Leaves the job if this rank has joined it, and returns the ranks' highest status. Collective.
   *
   * <p>Once a task exits with a status other than 0, Slurm's KillOnBadExit sends the others
   * SIGTERM, and srun would report that signal in place of the status. So all ignore it first.
   */
  public int leave(int status) {
    Signals.ignore();
    if (comm == null) {
      if (status != 0 && task.isInSlurmStep()) {
        awaitOtherTasks();
      }
      return status;
    }
    int worst = (int) comm.max(status);
    comm.close();
    return worst;
  }

  private static void awaitOtherTasks() {
    try {
      Thread.sleep(START_SPREAD.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
