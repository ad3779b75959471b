package traceflow.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.w3c.dom.Document;
import traceflow.Cases;
import traceflow.Command;
import traceflow.Slow;
import traceflow.launch.Launchers;
import traceflow.simulation.Result;

class ScalingIT {
  @TempDir private Path folder;

  private String study(List<String> overrides, String... more) {
    List<String> words = Cases.commandLine("scaling", overrides, more);
    words.add("--out=" + folder);
    return Command.run(new ProcessBuilder(words)).output();
  }

  private double[] column(String name) throws IOException {
    List<String[]> rows =
        Files.readAllLines(folder.resolve("scaling.csv")).stream()
            .map(line -> line.split(","))
            .toList();
    int index = List.of(rows.get(0)).indexOf(name);
    return rows.stream().skip(1).mapToDouble(row -> Double.parseDouble(row[index])).toArray();
  }

  private double seconds(String run) {
    return Result.open(folder.resolve("runs").resolve(run)).figure("wall_seconds");
  }

  @Test
  void aStrongStudyComparesRanksAndExchanges() throws Exception {
    int crowd = 4 * Runtime.getRuntime().availableProcessors();
    String tables =
        study(
            List.of("time.end=10"), "--ranks=1," + crowd, "--exchange=nonzero,all", "--repeats=1");
    assertThat(tables)
        .contains("More ranks than cores", "over the shift to non-zero blocks", crowd + "*");
    assertThat(column("oversubscribed")).containsExactly(0, 1, 0, 1);
    double speedUp =
        seconds("refine0-all-ranks1-run1") / seconds("refine0-all-ranks" + crowd + "-run1");
    assertThat(column("speedup")[3]).isCloseTo(speedUp, within(1e-12));
    assertThat(column("efficiency")[3]).isCloseTo(speedUp / crowd, within(1e-12));
    assertThat(column("bytes_sent")[1]).isPositive().isLessThan(column("bytes_sent")[3] / 5);
    Document plot =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(folder.resolve("scaling.svg").toFile());
    assertThat(plot.getElementsByTagName("circle").getLength()).isEqualTo(4);
  }

  @Slow
  @Test
  void processesGetAsManyThreadsAsAskedOrAsThereAreRanks() {
    List<String> words =
        Cases.commandLine("scaling", List.of("time.end=1"), "--ranks=1,4", "--threads=2");
    words.addAll(List.of("--repeats=1", "--out=" + folder));
    ProcessBuilder study = new ProcessBuilder(words);
    study.environment().putAll(Launchers.OPEN_MPI.onLoopback());
    Command.run(study).output();
    assertThat(Result.open(folder.resolve("runs/refine0-nonzero-ranks4-run1")).summary())
        .containsEntry("processes", 2.0)
        .containsEntry("threads", 2.0);
  }

  @Test
  void aWeakStudyGrowsTheMeshAndTakesTheMedian() throws IOException {
    study(
        List.of(
            "time={end = 2, step = 1}",
            "mesh={box = {size = [1, 1], cells = [5, 5]}}",
            "boundaries={}"),
        "--ranks=1,2",
        "--weak");
    assertThat(column("cells")).containsExactly(50, 98);
    double[] times =
        IntStream.of(1, 2, 3)
            .mapToDouble(run -> seconds("refine0-nonzero-ranks2-run" + run))
            .sorted()
            .toArray();
    assertThat(column("wall_seconds")[1]).isEqualTo(times[1]);
    assertThat(column("efficiency")[1])
        .isCloseTo(column("wall_seconds")[0] / 50 / (2 * times[1] / 98), within(1e-12));
  }
}
