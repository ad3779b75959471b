package traceflow.output.folder;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import traceflow.comm.Machine;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;

/**
 * The operating system's lock on a file in a folder. It ends with its process, so is never stale.
 */
final class FolderLock {
  static final String NAME = ".lock";

  /** The ranks of a job that was just killed may live a moment longer. */
  private static final Duration PATIENCE = Duration.ofSeconds(2);

  /** A process loses its lock when it closes any handle on the file, so it must open only one. */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private final Path file;
  private final FileChannel channel;

  private FolderLock(Path file) throws IOException {
    this.file = file;
    channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
  }

  static FolderLock take(Path folder, Consumer<String> warnings) throws IOException {
    Path file = folder.toRealPath().resolve(NAME);
    if (!HELD.add(file)) {
      throw inUse(folder, "this process");
    }
    FolderLock lock;
    try {
      lock = new FolderLock(file);
    } catch (IOException e) {
      HELD.remove(file);
      throw e;
    }
    try {
      if (!lock.acquire()) {
        lock.close();
        throw inUse(folder, Files.readString(file).strip());
      }
      lock.channel
          .truncate(0)
          .write(StandardCharsets.UTF_8.encode(Machine.describeProcess() + "\n"));
    } catch (IOException e) {
      warnings.accept(
          "cannot lock "
              + file
              + ": "
              + Failure.reason(e)
              + "; take care that no second job writes there");
    }
    return lock;
  }

  private boolean acquire() throws IOException {
    long start = System.nanoTime();
    while (channel.tryLock() == null) {
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        return false;
      }
      LockSupport.parkNanos(PATIENCE.toNanos() / 20);
    }
    return true;
  }

  private static BadInputException inUse(Path folder, String holder) {
    return new BadInputException(
        "another job is writing to %s (%s); wait for it, or choose another folder with --out"
            .formatted(folder, holder));
  }

  void close() {
    try {
      channel.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      HELD.remove(file);
    }
  }
}
