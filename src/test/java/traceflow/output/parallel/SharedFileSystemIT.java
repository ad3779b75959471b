package traceflow.output.parallel;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import traceflow.Cases;
import traceflow.Command;
import traceflow.Optionals;

/** The system calls of a run with two writers, as strace shows them. */
class SharedFileSystemIT {
  private static final Pattern RENAME = Pattern.compile("rename\\w*\\(.*?\"(.*?\\.part)\"");

  @TempDir private static Path folder;
  private static List<String> calls = List.of();

  @BeforeEach
  void traceOneRun() throws IOException {
    Optionals.requireCommand("strace", "strace");
    if (calls.isEmpty()) {
      Path log = folder.resolve("calls");
      List<String> words =
          new ArrayList<>(
              List.of("strace", "-f", "--seccomp-bpf", "-y", "-o", log.toString(), "-e"));
      words.add("trace=openat,close,fsync,fdatasync,/^rename");
      words.addAll(
          Cases.commandLine(
              "run",
              List.of(
                  "mesh={box = {size = [1000], cells = [70001]}}",
                  "boundaries={xmin = {saturation = 0.6, nonwetting_pressure = 1e5}}",
                  "time={end = 1e-3, step = 1e-3}"),
              "--ranks=2",
              "--out=" + results()));
      Command.run(new ProcessBuilder(words)).output();
      calls = Files.readAllLines(log);
    }
  }

  private static Path results() throws IOException {
    return folder.toRealPath().resolve("results");
  }

  /**
   * Linux's NFS client extends a write to whole pages, and so over another node's bytes, unless the
   * file is open with O_DSYNC. Only the header is written without it, and is closed beforehand.
   */
  @Test
  void writersThatShareAFileWriteSynchronously() throws IOException {
    for (String name :
        List.of("mesh.h5", "snapshots/000001.h5", "checkpoints/000000001.checkpoint")) {
      String draft = results().resolve(name) + ".part";
      List<String> own = calls.stream().filter(call -> call.contains(draft)).toList();
      List<String> header = own.stream().takeWhile(call -> !call.contains("O_DSYNC")).toList();
      assertThat(header.stream().filter(call -> call.contains(" close(")))
          .hasSameSizeAs(header.stream().filter(call -> call.contains(" openat(")).toList());
      assertThat(own.stream().skip(header.size()).filter(call -> call.contains(" openat(")))
          .as(name)
          .hasSize(2)
          .allMatch(call -> call.contains("O_DSYNC"));
    }
  }

  @Test
  void everyFileIsSyncedBeforeItGetsItsNameAndItsFolderAfterwards() throws IOException {
    List<String> published = new ArrayList<>();
    for (int k = 0; k < calls.size(); k++) {
      Matcher rename = RENAME.matcher(calls.get(k));
      if (rename.find() && rename.group(1).startsWith(results().toString())) {
        String draft = rename.group(1);
        int at = k;
        assertThat(
                IntStream.range(0, at)
                    .mapToObj(back -> calls.get(at - 1 - back))
                    .filter(call -> call.contains(draft))
                    .takeWhile(call -> !call.contains("O_CREAT")))
            .as(draft)
            .anyMatch(call -> call.contains("sync("));
        String thread = calls.get(at).split(" ")[0] + " ";
        assertThat(
                calls.stream()
                    .skip(at)
                    .filter(call -> call.startsWith(thread) && call.contains("sync("))
                    .findFirst()
                    .orElse(""))
            .contains("<" + Path.of(draft).getParent() + ">");
        published.add(Path.of(draft).getFileName().toString().split("\\.")[0]);
      }
    }
    assertThat(published).contains("results", "summary", "case", "report", "mesh", "000000001");
  }
}
