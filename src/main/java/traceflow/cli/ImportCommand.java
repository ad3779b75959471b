package traceflow.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.input.cases.Case;
import traceflow.input.deck.Deck;
import traceflow.input.deck.DeckImport;
import traceflow.launch.Shell;

@Command(
    name = "import",
    description = "Writes an Eclipse deck as a case with its data, to edit and run.",
    footer = "%nExample: traceflow import MODEL.DATA --out model && traceflow run model/case.toml")
final class ImportCommand implements Callable<Integer> {
  private final Job job;

  @Parameters(paramLabel = "DECK.DATA", description = "The deck's main file.")
  private Path deck = Path.of("");

  @Option(
      names = "--out",
      paramLabel = "DIR",
      required = true,
      description = "The folder for case.toml and its data.")
  private Path folder = Path.of("");

  @Option(names = "--overwrite", description = "Replaces the files of an earlier import.")
  private boolean overwrite;

  ImportCommand(Job job) {
    this.job = job;
  }

  @Override
  public Integer call() {
    return job.runOnce(
        () -> {
          DeckImport translation = new DeckImport(deck);
          Case checked = Case.of(new Deck(ThreadRanks.alone(), deck).asCase());
          checked.warnings().forEach(job::warn);
          checked.notes().forEach(job.err()::println);
          List<Path> files = translation.fileNames().stream().map(folder::resolve).toList();
          for (Path file : files) {
            if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)
                && (!overwrite || translation.reads(file))) {
              throw new BadInputException(
                  file
                      + " exists; name another folder"
                      + (overwrite ? ", since the deck reads it" : ", or add --overwrite"));
            }
          }
          try {
            translation.write(folder);
          } catch (IOException e) {
            throw new BadInputException(
                "cannot write to " + folder.toAbsolutePath() + ": " + Failure.reason(e), e);
          }
          files.forEach(file -> job.out().println("wrote " + file));
          job.out().println("run it with: traceflow run " + Shell.quoted(files.get(0).toString()));
          return 0;
        });
  }
}
