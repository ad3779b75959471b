package traceflow.comm;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Information on this process and its node, from Linux's /proc. Other systems get fallback values.
 */
public final class Machine {
  private Machine() {}

  /** Identifies this process by batch job, process ID and host, for another job's messages. */
  public static String describeProcess() {
    String job =
        Stream.of("SLURM_JOB_ID", "PBS_JOBID")
            .map(System::getenv)
            .filter(Objects::nonNull)
            .map(id -> "job " + id + ", ")
            .findFirst()
            .orElse("");
    return job + "process " + ProcessHandle.current().pid() + " on " + hostName();
  }

  public static String hostName() {
    return lines("/proc/sys/kernel/hostname").findFirst().orElse("an unnamed host");
  }

  /** The peak resident memory of this process, in bytes; NaN where it is not known. */
  public static double peakMemory() {
    return status("VmHWM")
        .map(text -> 1024 * Double.parseDouble(text.replace("kB", "")))
        .orElse(Double.NaN);
  }

  /**
   * The number of distinct processors that the job's ranks may run on, over all nodes. Collective.
   */
  public static int cores(Communicator comm) {
    int usable = Runtime.getRuntime().availableProcessors();
    BigInteger mask =
        status("Cpus_allowed")
            .map(text -> new BigInteger(text.replace(",", ""), 16))
            .orElse(BigInteger.ONE.shiftLeft(usable).subtract(BigInteger.ONE));
    long host = hostName().hashCode();
    // A container's CPU quota can allow fewer processors than the affinity mask lists.
    long[] own =
        IntStream.range(0, mask.bitLength())
            .filter(mask::testBit)
            .limit(usable)
            .mapToLong(core -> host << 32 | core)
            .toArray();
    return (int)
        comm.max((double) Arrays.stream(MessageBuffers.join(comm.gather(own))).distinct().count());
  }

  private static Optional<String> status(String key) {
    return lines("/proc/self/status")
        .filter(line -> line.startsWith(key + ":"))
        .map(line -> line.substring(key.length() + 1).strip())
        .findFirst();
  }

  private static Stream<String> lines(String file) {
    try {
      return Files.readAllLines(Path.of(file), StandardCharsets.ISO_8859_1).stream();
    } catch (IOException notLinux) {
      return Stream.empty();
    }
  }
}
