package traceflow.input.mesh;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import traceflow.comm.Block;
import traceflow.failure.BadInputException;

/**
 * The face lists of the polyhedra among consecutive cells of a piece of a VTU file, in either of
 * VTK's two layouts.
 */
abstract class VtuFaces {
  private final long pointCount;

  /** Turns the description of a defect into an exception that names the current cell. */
  private final Function<String, BadInputException> error;

  private VtuFaces(long pointCount, Function<String, BadInputException> error) {
    this.pointCount = pointCount;
    this.error = error;
  }

  /**
   * The points of each face of a polyhedron. Cells count from the first of the block, and must be
   * asked for in ascending order.
   */
  abstract int[][] of(int cell);

  /**
   * The layout up to VTK 9.3. For each polyhedron, the array "faces" holds the number of faces, and
   * then for each face its number of points and those points. "faceoffsets" gives the end of each
   * cell's entries, or -1 for a cell of another type.
   */
  static VtuFaces stream(
      Function<String, VtuArray> arrays,
      Block cells,
      long pointCount,
      Function<String, BadInputException> error) {
    VtuArray stream = arrays.apply("faces");
    VtuArray offsets = arrays.apply("faceoffsets");
    long firstStart = lastEndBefore(offsets, Math.min(cells.first(), offsets.length()));
    double[] ends = offsets.values(cells.within(0, offsets.length()));
    return new VtuFaces(pointCount, error) {
      private long start = firstStart;
      private int cellsPassed;

      @Override
      int[][] of(int cell) {
        long end = index(entry(ends, cell), stream.length() + 1);
        for (; cellsPassed < cell; cellsPassed++) {
          start = ends[cellsPassed] > 0 ? (long) ends[cellsPassed] : start;
        }
        long at = start;
        long faceCount = index(stream.at(index((double) at++, end)), end - start);
        List<int[]> faces = new ArrayList<>();
        while (faces.size() < faceCount) {
          long count = index(stream.at(index((double) at++, end)), end - at + 1);
          faces.add(points(stream.values(new Block(at, at + count))));
          at += count;
        }
        if (at != end) {
          throw damaged();
        }
        return faces.toArray(int[][]::new);
      }
    };
  }

  /** The last positive offset before a cell, or 0. The search goes back in doubling steps. */
  private static long lastEndBefore(VtuArray offsets, long cell) {
    for (long end = cell, step = 1; end > 0; end -= step, step *= 2) {
      long last = 0;
      for (long k = Math.max(0, end - step); k < end; k++) {
        double offset = offsets.at(k);
        last = offset > 0 ? (long) offset : last;
      }
      if (last > 0) {
        return last;
      }
    }
    return 0;
  }

  /**
   * The layout from VTK 9.4 on, which has two lists in compressed rows: the points of each face, in
   * "face_connectivity" and "face_offsets", and the faces of each cell, in "polyhedron_to_faces"
   * and "polyhedron_offsets". An offset is the end of its row.
   */
  static VtuFaces indexed(
      Function<String, VtuArray> arrays,
      Block cells,
      long pointCount,
      Function<String, BadInputException> error) {
    VtuArray facePoints = arrays.apply("face_connectivity");
    double[][] cellFaces =
        rows(
            arrays.apply("polyhedron_offsets"),
            arrays.apply("polyhedron_to_faces"),
            LongStream.range(cells.first(), cells.end()).toArray());
    long[] used =
        Stream.of(cellFaces)
            .filter(Objects::nonNull)
            .flatMapToDouble(Arrays::stream)
            .mapToLong(face -> (long) face)
            .sorted()
            .distinct()
            .toArray();
    double[][] points = rows(arrays.apply("face_offsets"), facePoints, used);
    return new VtuFaces(pointCount, error) {
      /** A face has at most two cells, which bounds the memory that a damaged file can take. */
      private long entriesLeft = 2 * facePoints.length();

      @Override
      int[][] of(int cell) {
        double[] own = present(cellFaces[cell]);
        int[][] faces = new int[own.length][];
        for (int k = 0; k < faces.length; k++) {
          faces[k] =
              points(present(points[Arrays.binarySearch(used, index(own[k], Long.MAX_VALUE))]));
          entriesLeft -= faces[k].length;
          if (entriesLeft < 0) {
            throw damaged();
          }
        }
        return faces;
      }
    };
  }

  /** Reads some of a list's compressed rows, in ascending order. One that is not there is null. */
  private static double[][] rows(VtuArray ends, VtuArray entries, long[] wanted) {
    double[] bounds = new double[2 * wanted.length];
    for (int k = 0; k < wanted.length; k++) {
      boolean exists = wanted[k] >= 0 && wanted[k] < ends.length();
      boolean follows = k > 0 && wanted[k] == wanted[k - 1] + 1;
      bounds[2 * k] =
          !exists || wanted[k] == 0 ? 0 : follows ? bounds[2 * k - 1] : ends.at(wanted[k] - 1);
      bounds[2 * k + 1] = exists ? ends.at(wanted[k]) : -1;
    }
    double[][] rows = new double[wanted.length][];
    double passed = 0;
    for (int k = 0; k < wanted.length; k++) {
      if (passed <= bounds[2 * k]
          && bounds[2 * k] <= bounds[2 * k + 1]
          && bounds[2 * k + 1] <= (double) entries.length()) {
        passed = bounds[2 * k + 1];
        rows[k] = entries.values(new Block((long) bounds[2 * k], (long) passed));
      }
    }
    return rows;
  }

  final double[] present(double @Nullable [] row) {
    if (row == null) {
      throw damaged();
    }
    return row;
  }

  final int[] points(double[] values) {
    return Arrays.stream(values).mapToInt(point -> (int) index(point, pointCount)).toArray();
  }

  final double entry(double[] values, int at) {
    return values[(int) index(at, values.length)];
  }

  /** Checks that a number from the file lies in [0, limit). */
  final long index(double value, long limit) {
    if (!(value >= 0 && value < limit)) {
      throw damaged();
    }
    return (long) value;
  }

  final BadInputException damaged() {
    return error.apply(
        "the polyhedron's faces refer to entries or points that are not in the file; export the mesh again");
  }
}
