package traceflow.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import traceflow.Cases;
import traceflow.comm.transport.ThreadRanks;
import traceflow.input.cases.Case;
import traceflow.input.toml.CaseFile;
import traceflow.simulation.RankRun;

class ProgressTest {
  /** What a run of 100 steps prints, if each takes a second. */
  private static String printed(boolean terminal) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    AtomicInteger seconds = new AtomicInteger();
    Case definition =
        Case.of(
            CaseFile.read(Cases.MCWHORTER)
                .withOverrides(
                    List.of("time={end = 100, step = 1}", "solver.preconditioner=ilu0")));
    try (Progress progress =
        new Progress(
            new PrintStream(bytes, true, StandardCharsets.UTF_8),
            true,
            terminal,
            seconds::getAndIncrement)) {
      ThreadRanks.run(
          1,
          comm -> {
            new RankRun(comm, definition).advance(progress);
            return 0;
          });
    }
    return bytes.toString(StandardCharsets.UTF_8);
  }

  @Test
  void aLogGetsAPlainLineNowAndThen() {
    assertThat(printed(false))
        .hasLineCount(10)
        .doesNotContain("\r")
        .containsPattern(" 30%  t = 30 s  step 30 .* 0:01:10 left\n");
  }

  @Test
  void aTerminalGetsOneLineThatIsRedrawnAndWiped() {
    assertThat(printed(true))
        .doesNotContain("\n")
        .containsPattern("\r  3%[^\r]* iterations\\) *\r")
        .containsPattern("\r 31%[^\r]* 0:01:09 left")
        .endsWith(" \r");
  }
}
