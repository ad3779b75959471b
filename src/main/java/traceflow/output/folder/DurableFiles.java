package traceflow.output.folder;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/**
 * File operations whose result outlasts a crash of the node. A file system may store a rename
 * before the data of the renamed file, so the data are synced first, and the folder afterwards.
 */
public final class DurableFiles {
  private DurableFiles() {}

  /** Replaces a file with this text, by way of a draft on the same file system. */
  public static void replace(Path file, Path draft, String text) throws IOException {
    Files.writeString(draft, text);
    try (FileChannel channel = FileChannel.open(draft, StandardOpenOption.WRITE)) {
      channel.force(false);
    }
    rename(draft, file);
  }

  /** Gives a draft, whose data are synced already, its final name. */
  static void rename(Path draft, Path file) throws IOException {
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    syncParent(file);
  }

  /** Makes a folder, and those above it that are missing. */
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
