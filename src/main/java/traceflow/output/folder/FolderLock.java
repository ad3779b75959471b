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
 * An operating-system lock on a file in a folder. It is released when its process ends, so a crash
 * leaves no stale lock.
 */
final class FolderLock {
  static final String NAME = ".lock";

  /** How long to wait for the lock, since the ranks of a killed job may take a moment to exit. */
  private static final Duration LOCK_TIMEOUT = Duration.ofSeconds(2);

  /**
   * The lock files that this process holds. POSIX releases a process's lock when it closes any
   * descriptor of the file, so the process must not open the file a second time.
   */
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
      if (System.nanoTime() - start > LOCK_TIMEOUT.toNanos()) {
        return false;
      }
      LockSupport.parkNanos(LOCK_TIMEOUT.toNanos() / 20);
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
