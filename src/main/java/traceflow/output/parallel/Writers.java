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
 * Writes large files in parallel while the run continues. The ranks send their rows to the writer
 * ranks, each of which stores its range of the one file on a background thread. Once all writers
 * have synced their ranges, the file is published, that is, renamed from its temporary name. Files
 * are published in the order in which they were started. All methods are collective, unless stated.
 */
public final class Writers implements AutoCloseable {
  /**
   * A snapshot and a checkpoint may be in progress; a third file waits, which bounds the memory.
   */
  private static final int MAX_PENDING = 2;

  private static final Executor IN_BACKGROUND =
      work -> {
        Thread thread = new Thread(work, "writer");
        thread.setDaemon(true);
        thread.start();
      };

  /** The part of a file that the root rank writes before the tables. */
  public interface Header {
    /** Creates and closes the file, and returns the byte offset of each table in it. */
    long[] write(Path temporary) throws IOException;
  }

  /** A file in progress, and what the root rank must do once every rank has stored its range. */
  private record Pending(String name, CompletableFuture<Void> stored, ResultFolder.FileWork rest) {}

  private final ResultFolder folder;
  private final Communicator comm;
  private final Deque<Pending> pending = new ArrayDeque<>();

  public Writers(ResultFolder folder, Communicator comm) {
    this.folder = folder;
    this.comm = comm;
  }

  /** Returns the most rows of a table that one rank buffers while writing. Not collective. */
  public static long rowsHeld(long rows, int ranks) {
    return new RowDistribution(rows, ranks).rowsPerWriter();
  }

  /**
   * Starts writing a file. The tables are copied, so their sources may change once this returns.
   *
   * @param whenPublished runs on the root rank after the rename, possibly on another thread
   */
  public void write(
      String name, Header header, List<Table> tables, ResultFolder.FileWork whenPublished) {
    if (pending.size() == MAX_PENDING) {
      publishOldest();
    }
    long[][] onRoot = {{}};
    folder.onRoot(comm, name, () -> onRoot[0] = header.write(folder.temporaryPath(name)));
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
    // A single writer publishes the file itself, without waiting for the next collective call. A
    // crash during the next time step then cannot lose a finished file.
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
   * Writes this rank's pieces. Linux's NFS client extends a cached write to page boundaries, which
   * would overwrite the adjacent range of a writer on another node with zeros. It never extends a
   * synchronous write (nfs_can_extend_write in fs/nfs/write.c), so with several writers the file is
   * opened with O_DSYNC.
   */
  private void store(String name, Deque<Table.Piece> pieces, boolean alone) throws IOException {
    Set<StandardOpenOption> options =
        alone
            ? Set.of(StandardOpenOption.WRITE)
            : Set.of(StandardOpenOption.WRITE, StandardOpenOption.DSYNC);
    try (FileChannel channel = FileChannel.open(folder.temporaryPath(name), options)) {
      while (!pieces.isEmpty()) {
        Table.Piece piece = pieces.remove();
        while (piece.bytes().hasRemaining()) {
          channel.write(piece.bytes(), piece.position() + piece.bytes().position());
        }
      }
      channel.force(false);
    }
  }

  /** Publishes the files that all writers have finished, without waiting for the others. */
  public void poll() {
    while (!pending.isEmpty() && !comm.any(!pending.element().stored().isDone())) {
      publishOldest();
    }
  }

  /** Waits for all files in progress and publishes them. */
  public void finish() {
    while (!pending.isEmpty()) {
      publishOldest();
    }
  }

  /**
   * Waits for the oldest file and publishes it. If it fails, it stays at the head of the queue, so
   * that no later file is published without it.
   */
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

  /** Waits for this rank's background threads, and discards the queue. Not collective. */
  @Override
  public void close() {
    while (!pending.isEmpty()) {
      pending.remove().stored().exceptionally(reportedElsewhere -> null).join();
    }
  }
}
