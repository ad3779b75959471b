package traceflow.comm.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.Command;
import traceflow.Slow;
import traceflow.comm.Communicator;
import traceflow.comm.Exchange;
import traceflow.comm.Messages;
import traceflow.failure.BadInputException;
import traceflow.launch.Launcher;
import traceflow.launch.Launchers;

class TransportTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 7})
  void threadsKeepTheContract(int ranks) {
    assertThat(ThreadRanks.run(ranks, TransportContract::check))
        .isEqualTo(IntStream.range(0, ranks).boxed().toList());
  }

  @ParameterizedTest
  @EnumSource
  void launchedRanksKeepTheContract(Launchers launcher) {
    assertThat(start(launcher).output())
        .contains(
            TransportContract.PASSED + " on " + launcher.ranks + " ranks of " + launcher.transport);
  }

  @Slow
  @ParameterizedTest
  @EnumSource
  void threadsInLaunchedProcessesKeepTheContract(Launchers launcher) {
    ProcessBuilder job =
        Launcher.job(
            launcher.on(4, 2),
            TransportContract.class,
            List.of(TransportContract.TWO_THREADS),
            launcher.onLoopback());
    assertThat(Command.run(job).output())
        .contains(TransportContract.PASSED + " on 4 ranks of " + launcher.transport);
  }

  @Test
  void aRankThatSkipsAnExchangeIsFoundOut() {
    Messages none = new Messages(new int[0], new int[1]);
    Function<Communicator, Double> program =
        comm -> {
          Exchange exchange = comm.open(none, none);
          if (comm.isRoot()) {
            exchange.start(new double[0]);
            exchange.finish(new double[0], 0);
          }
          return comm.sum(1);
        };
    assertThatThrownBy(() -> ThreadRanks.run(2, program)).hasMessageContaining("skipped");
  }

  @Test
  @Timeout(20)
  void aCrashOnOneThreadEndsTheOthers() {
    assertThatThrownBy(() -> ThreadRanks.run(4, TransportContract::crash))
        .hasMessage("planned crash");
  }

  @ParameterizedTest
  @EnumSource
  void aCrashOnOneLaunchedRankEndsTheJob(Launchers launcher) {
    Command job = start(launcher, "crash");
    assertThat(job.status()).isEqualTo(1);
    assertThat(job.out()).doesNotContain(TransportContract.PASSED);
  }

  @Test
  void aMissingLauncherSaysWhatToInstall() {
    Map<String, String> bare = Map.of("PATH", "/nowhere", "MPJ_HOME", "/nowhere");
    assertThatThrownBy(
            () -> Launcher.job(Launchers.OPEN_MPI.on(2), TransportContract.class, List.of(), bare))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("openmpi-bin");
    assertThatThrownBy(
            () -> Launcher.job(Launchers.MPJ.on(2), TransportContract.class, List.of(), bare))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("libmpj-java");
  }

  private static Command start(Launchers launcher, String... arguments) {
    return Command.run(
        Launcher.job(
            launcher.on(launcher.ranks),
            TransportContract.class,
            List.of(arguments),
            launcher.onLoopback()));
  }
}
