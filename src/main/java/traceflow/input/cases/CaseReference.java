package traceflow.input.cases;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.comm.transport.ThreadRanks;
import traceflow.input.deck.Deck;
import traceflow.input.toml.CaseFile;

/**
 * A case file or a deck, and its overrides, as given on a command line.
 *
 * @param overrides changes of the form KEY=VALUE
 */
public record CaseReference(Path file, List<String> overrides) {
  public Case read() {
    return Case.of(parse());
  }

  public CaseFile parse() {
    return parser().apply(ThreadRanks.alone());
  }

  /** Parses a case at once. A deck may be large, so the ranks read it together by the result. */
  public Function<Communicator, CaseFile> parser() {
    if (Deck.isDeck(file)) {
      return comm -> {
        CaseFile translated = new Deck(comm, file).asCase();
        return comm.computeCollectively(() -> translated.withOverrides(overrides));
      };
    }
    CaseFile parsed = CaseFile.read(file).withOverrides(overrides);
    return comm -> parsed;
  }

  /** The file's name without its extension. */
  public String name() {
    return String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
  }

  public CaseReference with(List<String> more) {
    return new CaseReference(file, Stream.concat(overrides.stream(), more.stream()).toList());
  }

  /** Returns the arguments of a {@code run} command for this case, with absolute paths. */
  public List<String> runArguments(Path folder) {
    return Stream.concat(
            Stream.of(
                "run",
                file.toAbsolutePath().normalize().toString(),
                "--out",
                folder.toAbsolutePath().normalize().toString()),
            overrides.stream().map(override -> "--set=" + override))
        .toList();
  }
}
