package traceflow.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;
import traceflow.failure.BadInputException;
import traceflow.failure.Failure;
import traceflow.failure.Spelling;
import traceflow.input.cases.Examples;
import traceflow.launch.Shell;

@Command(
    name = "init",
    description = "Writes a commented case to start from, with the files that it needs.",
    footer = "%nExample: traceflow init five-spot my-field")
final class InitCommand implements Callable<Integer> {
  private final Job job;

  @Parameters(
      index = "0",
      arity = "0..1",
      paramLabel = "EXAMPLE",
      description = "The example to copy. Without it, they are listed.")
  private @Nullable String example;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "DIR",
      description = "Where to write; the working folder by default.")
  private Path folder = Path.of("");

  InitCommand(Job job) {
    this.job = job;
  }

  @Override
  public Integer call() {
    return job.runOnce(
        () -> {
          if (example == null) {
            Examples.names()
                .forEach(name -> job.out().printf("%-26s%s%n", name, firstSentence(name)));
          } else {
            write(example.replaceFirst("\\.(toml|DATA)$", ""));
          }
          return 0;
        });
  }

  private static String firstSentence(String name) {
    return Examples.text(name)
        .lines()
        .takeWhile(line -> line.startsWith("#") || line.startsWith("--"))
        .map(line -> line.replaceFirst("#|--", "").strip())
        .collect(Collectors.joining(" "))
        .replaceFirst("(\\. |: ).*|\\.$", "");
  }

  private void write(String name) {
    if (!Examples.names().contains(name)) {
      throw new BadInputException(
          "there is no example '" + name + "'; " + Spelling.suggest(name, Examples.names()));
    }
    List<Path> sources = Examples.files(name);
    try {
      for (Path source : sources) {
        if (Files.exists(target(name, source), LinkOption.NOFOLLOW_LINKS)
            && Files.mismatch(source, target(name, source)) >= 0) {
          throw new BadInputException(
              target(name, source)
                  + " exists and differs from the example; move it, or name another folder");
        }
      }
      for (Path source : sources) {
        Files.createDirectories(
            Objects.requireNonNull(target(name, source).toAbsolutePath().getParent()));
        if (!Files.exists(target(name, source))) {
          Files.write(target(name, source), Files.readAllBytes(source));
        }
        job.out().println("wrote " + target(name, source));
      }
    } catch (IOException e) {
      throw new BadInputException(
          "cannot write to " + folder.toAbsolutePath() + ": " + Failure.reason(e), e);
    }
    job.out()
        .println(
            "run it with: traceflow run " + Shell.quoted(target(name, sources.get(0)).toString()));
  }

  private Path target(String name, Path source) {
    return folder.resolve(
        Objects.requireNonNull(Examples.caseFile(name).getParent()).relativize(source).toString());
  }
}
