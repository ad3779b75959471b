package traceflow.input.cases;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import traceflow.comm.Communicator;
import traceflow.input.eclipse.KeywordFile;
import traceflow.input.text.Notation;
import traceflow.input.toml.Section;

/** The Eclipse keyword files of a case, each of which is indexed once. */
final class KeywordFiles {
  private final JointReading ranks;
  private final Map<Path, KeywordFile> files = new LinkedHashMap<>();

  /** The one that has the mesh, if any does. */
  private Optional<KeywordFile> grid = Optional.empty();

  KeywordFiles(JointReading ranks) {
    this.ranks = ranks;
  }

  /** The one that a table's {@code file} names. Collective. */
  KeywordFile namedIn(Section table) {
    Path path = table.path("file");
    Communicator comm = ranks.at(table.name());
    Optional<Notation> notation = table.statedNotation();
    return files.computeIfAbsent(
        path, unread -> KeywordFile.at(comm, path, table.originOf("file"), notation, table::warn));
  }

  /** The same for the mesh's file. */
  KeywordFile gridIn(Section mesh) {
    grid = Optional.of(namedIn(mesh));
    return grid.get();
  }

  /** The first with an ACTNUM. A grid applies its own. */
  Optional<KeywordFile> withActnum() {
    return files.values().stream()
        .filter(file -> file.has(KeywordFile.ACTNUM))
        .findFirst()
        .filter(file -> !grid.equals(Optional.of(file)));
  }

  /** Warns of ignored keywords, but for those of a deck that is the case's own source. */
  void warnOfUnapplied() {
    files.values().stream()
        .filter(file -> !(file.isDeck() && grid.equals(Optional.of(file))))
        .forEach(KeywordFile::warnOfUnapplied);
  }
}
