package traceflow.input.text;

import java.util.Arrays;
import java.util.List;
import traceflow.comm.Communicator;

/**
 * An array of numbers that the ranks have read from a file together.
 *
 * @param name describes the array and its file in messages
 * @param values this rank's block; the blocks follow each other in the order of the ranks. It may
 *     be empty if the array is longer than the reader was asked to keep
 * @param count the length in the file
 * @param shape the length along each axis, fastest-varying first, or empty if the file has none
 * @param unit the unit as the file writes it, which may be unknown to {@link Unit}, or ""
 */
public record NumericArray(
    String name, double[] values, long count, List<Integer> shape, String unit) {
  /** What {@link Arrays#hashCode(double[])} gives for the whole array. Collective. */
  public int fingerprint(Communicator comm) {
    int own = 0;
    int power = 1;
    for (double value : values) {
      own = 31 * own + Double.hashCode(value);
      power *= 31;
    }
    int hash = 1;
    for (long[] block : comm.allGather(new long[] {power, own})) {
      hash = hash * (int) block[0] + (int) block[1];
    }
    return hash;
  }
}
