package traceflow.linalg;

import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import traceflow.benchmarks.StripSystem;
import traceflow.comm.transport.ThreadRanks;
import traceflow.linalg.ilu.Ilu0;

/**
 * JMH benchmarks of the solver's kernels on the McWhorter trace system, and a STREAM-like triad
 * that measures the memory bandwidth.
 */
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Fork(1)
@Warmup(iterations = 2, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 300, timeUnit = TimeUnit.MILLISECONDS)
public class KernelBenchmark {
  /** A trace system with its factors. */
  @State(Scope.Benchmark)
  public static class Strip {
    @Param("5")
    public int level;

    private BlockMatrix matrix;
    private Ilu0 ilu;
    private double[] x;
    private double[] y;

    @Setup
    public void assemble() {
      matrix = StripSystem.at(ThreadRanks.alone(), level).matrix();
      ilu = Ilu0.of(matrix);
      ilu.update();
      x = new Random(1).doubles(matrix.length()).toArray();
      y = new double[x.length];
    }
  }

  /** Three arrays of 2^24 numbers, far larger than any cache. */
  @State(Scope.Benchmark)
  public static class Streams {
    private final double[] a = new Random(1).doubles(1 << 24).toArray();
    private final double[] b = a.clone();
    private final double[] c = a.clone();
  }

  @Benchmark
  public void triad(Streams streams) {
    double[] a = streams.a;
    double[] b = streams.b;
    double[] c = streams.c;
    for (int i = 0; i < a.length; i++) {
      a[i] += b[i] * c[i];
    }
  }

  @Benchmark
  public void product(Strip strip) {
    strip.matrix.multiply(strip.x, strip.y);
  }

  @Benchmark
  public void iluSweeps(Strip strip) {
    strip.ilu.apply(strip.x, strip.y);
  }

  @Benchmark
  public boolean iluFactor(Strip strip) {
    return strip.ilu.update();
  }
}
