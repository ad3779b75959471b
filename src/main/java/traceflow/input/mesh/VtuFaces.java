package traceflow.input.mesh;

import java.util.Arrays;
import java.util.function.Function;
import traceflow.failure.BadInputException;

/** The face lists of the polyhedra in one piece of a VTU file, in either of VTK's two layouts. */
abstract class VtuFaces {
  private final long pointCount;

  /** Turns the description of a defect into an exception that names the current cell. */
  private final Function<String, BadInputException> error;

  private VtuFaces(long pointCount, Function<String, BadInputException> error) {
    this.pointCount = pointCount;
    this.error = error;
  }

  /** The points of each face of a polyhedron. Cells must be asked for in ascending order. */
  abstract int[][] of(int cell);

  /**
   * The layout up to VTK 9.3. For each polyhedron, the array "faces" holds the number of faces, and
   * then for each face its number of points and those points. "faceoffsets" gives the end of each
   * cell's entries, or -1 for a cell of another type.
   */
  static VtuFaces stream(
      Function<String, double[]> arrays,
      long pointCount,
      Function<String, BadInputException> error) {
    double[] stream = arrays.apply("faces");
    double[] ends = arrays.apply("faceoffsets");
    return new VtuFaces(pointCount, error) {
      private int start;
      private int cellsPassed;

      @Override
      int[][] of(int cell) {
        int end = index(entry(ends, cell), stream.length + 1L);
        for (; cellsPassed < cell; cellsPassed++) {
          start = Math.max(start, (int) ends[cellsPassed]);
        }
        int at = start;
        int[][] faces = new int[index(entry(stream, at++), (long) end - start)][];
        for (int face = 0; face < faces.length; face++) {
          int count = index(entry(stream, at++), (long) end - at + 1);
          faces[face] = points(stream, at, at + count);
          at += count;
        }
        if (at != end) {
          throw damaged();
        }
        return faces;
      }
    };
  }

  /**
   * The layout from VTK 9.4 on, which has two lists in compressed rows: the points of each face, in
   * "face_connectivity" and "face_offsets", and the faces of each cell, in "polyhedron_to_faces"
   * and "polyhedron_offsets". An offset is the end of its row.
   */
  static VtuFaces indexed(
      Function<String, double[]> arrays,
      long pointCount,
      Function<String, BadInputException> error) {
    double[] facePoints = arrays.apply("face_connectivity");
    double[] faceEnds = arrays.apply("face_offsets");
    double[] cellFaces = arrays.apply("polyhedron_to_faces");
    double[] cellEnds = arrays.apply("polyhedron_offsets");
    return new VtuFaces(pointCount, error) {
      /** A face has at most two cells, which bounds the memory that a damaged file can take. */
      private long entriesLeft = 2L * facePoints.length;

      @Override
      int[][] of(int cell) {
        int end = index(entry(cellEnds, cell), cellFaces.length + 1L);
        int start = cell == 0 ? 0 : index(cellEnds[cell - 1], end + 1L);
        int[][] faces = new int[end - start][];
        for (int k = 0; k < faces.length; k++) {
          int face = index(cellFaces[start + k], faceEnds.length);
          int to = index(faceEnds[face], facePoints.length + 1L);
          int from = face == 0 ? 0 : index(faceEnds[face - 1], to + 1L);
          entriesLeft -= to - from;
          if (entriesLeft < 0) {
            throw damaged();
          }
          faces[k] = points(facePoints, from, to);
        }
        return faces;
      }
    };
  }

  final int[] points(double[] values, int from, int to) {
    return Arrays.stream(values, from, to).mapToInt(point -> index(point, pointCount)).toArray();
  }

  final double entry(double[] values, int at) {
    return values[index(at, values.length)];
  }

  /** Checks that a number from the file lies in [0, limit). */
  final int index(double value, long limit) {
    if (!(value >= 0 && value < limit)) {
      throw damaged();
    }
    return (int) value;
  }

  final BadInputException damaged() {
    return error.apply(
        "the polyhedron's faces refer to entries or points that are not in the file; export the mesh again");
  }
}
