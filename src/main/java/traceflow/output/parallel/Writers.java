package traceflow.output.parallel;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import traceflow.comm.Communicator;
import traceflow.failure.Failure;
import traceflow.output.folder.ResultFolder;

/**
 * Writes large files while the run goes on. The ranks copy their rows to the writers, each of which
 * stores its range of the one file on a thread of its own. Files get their names in the order in
 * which they were begun, once every writer has its part on the disk. All is collective.
 */
public final class Writers implements AutoCloseable {
  /** A snapshot and a checkpoint may be under way; a third file waits, which bounds the memory. */
  private static final int MAX_PENDING = 2;

  private static final Executor IN_BACKGROUND =
      work -> {
        Thread thread = new Thread(work, "writer");
        thread.setDaemon(true);
        thread.start();
      };

  /** The part of a file that the root writes first. */
  public interface Header {
    /** Makes and closes the file, and returns where each table starts in it. */
    long[] write(Path draft) throws IOException;
  }

  /** A file under way, and what the root has yet to do once every rank has stored its part. */
  private record Pending(String name, CompletableFuture<Void> stored, ResultFolder.FileWork rest) {}

  private final ResultFolder folder;
  private final Communicator comm;
  private final Deque<Pending> pending = new ArrayDeque<>();

  public Writers(ResultFolder folder, Communicator comm) {
    this.folder = folder;
    this.comm = comm;
  }

  /** The most rows of a table that one rank holds while it is written. */
  public static long rowsHeld(long rows, int ranks) {
    return new RowDistribution(rows, ranks).share();
  }

  /**
   * Begins a file. The tables' sources may change as soon as this returns.
   *
   * @param whenPublished is done on the root, perhaps by another thread
   */
  public void write(
      String name, Header header, List<Table> tables, ResultFolder.FileWork whenPublished) {
    if (pending.size() == MAX_PENDING) {
      publishOldest();
    }
    long[][] onRoot = {{}};
    folder.onRoot(comm, name, () -> onRoot[0] = header.write(folder.draft(name)));
    long[] addresses = comm.broadcast(0, onRoot[0]);
    Deque<Table.Piece> pieces = new ArrayDeque<>();
    for (int t = 0; t < addresses.length; t++) {
      pieces.addAll(tables.get(t).collect(comm, addresses[t]));
    }
    ResultFolder.FileWork publish =
        () -> {
          folder.publish(name);
          whenPublished.run();
        };
    // A sole writer need not wait for the next step to hear from others, so a crash in it loses
    // nothing.
    boolean alone =
        tables.stream()
            .allMatch(
                table -> new RowDistribution(table.rows().total(), comm.size()).writers() == 1);
    CompletableFuture<Void> stored =
        pending.isEmpty() ? CompletableFuture.completedFuture(null) : pending.getLast().stored();
    if (!pieces.isEmpty()) {
      stored =
          stored.thenRunAsync(
              () ->
                  folder.attempt(
                      name,
                      () -> {
                        store(name, pieces, alone);
                        if (alone) {
                          publish.run();
                        }
                      }),
              IN_BACKGROUND);
    }
    pending.add(new Pending(name, stored, alone ? () -> {} : publish));
  }

  /**
   * Linux's NFS client extends a cached write to the borders of its page, and would overwrite the
   * neighbouring range of a writer on another node with zeros. It never extends a synchronous write
   * (nfs_can_extend_write in fs/nfs/write.c), so writers that share a file open it with O_DSYNC.
   */
  private void store(String name, Deque<Table.Piece> pieces, boolean alone) throws IOException {
    Set<StandardOpenOption> options =
        alone
            ? Set.of(StandardOpenOption.WRITE)
            : Set.of(StandardOpenOption.WRITE, StandardOpenOption.DSYNC);
    try (FileChannel channel = FileChannel.open(folder.draft(name), options)) {
      while (!pieces.isEmpty()) {
        Table.Piece piece = pieces.remove();
        while (piece.bytes().hasRemaining()) {
          channel.write(piece.bytes(), piece.position() + piece.bytes().position());
        }
      }
      channel.force(false);
    }
  }

  /** Publishes the files that are ready, and waits for none. */
  public void poll() {
    while (!pending.isEmpty() && !comm.any(!pending.element().stored().isDone())) {
      publishOldest();
    }
  }

  /** Waits for every file. */
  public void finish() {
    while (!pending.isEmpty()) {
      publishOldest();
    }
  }

  /** A file that fails stays first in line, so that no later one is published without it. */
  private void publishOldest() {
    Pending oldest = pending.element();
    comm.runCollectively(() -> await(oldest.stored()));
    folder.onRoot(comm, oldest.name(), oldest.rest());
    pending.remove();
  }

  private static void await(CompletableFuture<Void> stored) {
    try {
      stored.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof Failure failure ? failure : e;
    }
  }

  /** Lets this rank's threads end, and publishes nothing more. Not collective. */
  @Override
  public void close() {
    while (!pending.isEmpty()) {
      pending.remove().stored().exceptionally(reportedElsewhere -> null).join();
    }
  }
}
