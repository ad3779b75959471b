package traceflow.output.folder;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/**
 * File operations that survive a crash of the node. A file system may persist a rename before the
 * renamed file's data, so the data are synced before the rename and the folder after it.
 */
public final class DurableFiles {
  private DurableFiles() {}

  /** Replaces a file atomically, through a temporary file on the same file system. */
  public static void replace(Path file, Path temporary, String text) throws IOException {
    Files.writeString(temporary, text);
    try (FileChannel channel = FileChannel.open(temporary, StandardOpenOption.WRITE)) {
      channel.force(false);
    }
    rename(temporary, file);
  }

  /** Atomically renames a temporary file whose data have already been synced. */
  static void rename(Path temporary, Path file) throws IOException {
    Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
    syncParent(file);
  }

  /** Creates a folder and any missing parents, and syncs each new entry. */
  public static void createFolders(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      Path parent = folder.toAbsolutePath().getParent();
      if (parent != null) {
        createFolders(parent);
      }
      Files.createDirectories(folder);
      syncParent(folder);
    }
  }

  private static void syncParent(Path entry) {
    try (FileChannel folder = FileChannel.open(entry.toAbsolutePath().resolveSibling("."))) {
      folder.force(true);
    } catch (IOException unsupported) {
      // Windows and some network file systems cannot sync a folder.
    }
  }
}
