package traceflow.input.mesh;

import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Block;
import traceflow.comm.Communicator;

/**
 * Divides the nodes, or the elements, of a Gmsh file among the ranks. Each rank reads one block of
 * them, and skips the others.
 */
final class MshRecords {
  private final Communicator comm;
  private final MshScanner in;

  /** Whether the other ranks' records are read too, and then dropped. */
  private final boolean readsAll;

  private @Nullable Block own;
  private long passed;

  /** Reads one record. */
  interface RecordReader {
    void read(boolean isKept);
  }

  MshRecords(Communicator comm, MshScanner in, boolean readsAll) {
    this.comm = comm;
    this.in = in;
    this.readsAll = readsAll;
  }

  /**
   * Starts a section that declares this many records. Any further ones, as in a second section, go
   * to the last rank.
   */
  void begin(long count) {
    if (own == null) {
      Block even = Block.of(comm, count);
      own = comm.rank() < comm.size() - 1 ? even : new Block(even.first(), Long.MAX_VALUE);
    }
  }

  /** The records that follow each other from here on. */
  Run next(long count) {
    Run run = new Run(count, Objects.requireNonNull(own).within(passed, count));
    passed += count;
    return run;
  }

  /** Consecutive records, of which this rank keeps a block. */
  final class Run {
    private final long count;
    private final Block kept;

    private Run(long count, Block kept) {
      this.count = count;
      this.kept = kept;
    }

    /** Reads records that each have this many C ints, size_ts and doubles. */
    void read(int integers, int sizes, int reals, RecordReader reader) {
      read(readsAll, skipped -> in.skip(skipped, integers, sizes, reals), reader);
    }

    /** Reads records of differing lengths. Only a text file shows where they end, by its lines. */
    void readVarying(RecordReader reader) {
      boolean byLines = !readsAll && !in.isBinary();
      read(
          !byLines,
          in::skipLines,
          byLines ? isKept -> in.readLine(() -> reader.read(isKept)) : reader);
    }

    private void read(boolean isWhole, LongConsumer skip, RecordReader reader) {
      if (isWhole) {
        for (long k = 0; k < count; k++) {
          reader.read(kept.has(k));
        }
        return;
      }
      skip.accept(kept.first());
      for (long k = kept.first(); k < kept.end(); k++) {
        reader.read(true);
      }
      skip.accept(count - kept.end());
    }
  }
}
