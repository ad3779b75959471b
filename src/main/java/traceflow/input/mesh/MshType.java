package traceflow.input.mesh;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import traceflow.mesh.CellShape;

/**
 * One of Gmsh's element types. An element lists its corners before its higher-order nodes.
 *
 * @param shape empty for a point element
 * @param nodes the number of nodes, corners included
 */
record MshType(Optional<CellShape> shape, int nodes) {
  private static final Map<Integer, MshType> BY_NUMBER = new HashMap<>();

  static {
    BY_NUMBER.put(15, new MshType(Optional.empty(), 1));
    define(CellShape.SEGMENT, "1:2 8:3 26:4 27:5 28:6 62:7 63:8 64:9 65:10 66:11");
    define(
        CellShape.TRIANGLE,
        "2:3 9:6 20:9 21:10 22:12 23:15 24:15 25:21 42:28 43:36 44:45 45:55 46:66");
    define(
        CellShape.QUADRILATERAL,
        "3:4 10:9 16:8 36:16 37:25 38:36 39:12 40:16 41:20 47:49 48:64 49:81 50:100 51:121");
    define(
        CellShape.TETRAHEDRON,
        "4:4 11:10 29:20 30:35 31:56 32:22 33:28 137:16 71:84 72:120 73:165 74:220 75:286");
    define(CellShape.HEXAHEDRON, "5:8 12:27 17:20 92:64 93:125 94:216 99:32 100:44 101:56");
    define(CellShape.PRISM, "6:6 13:18 18:15 90:40 91:75 106:126 111:24 112:33 113:42");
    define(CellShape.PYRAMID, "7:5 14:14 19:13 118:30 119:55 120:91 125:21 126:29 127:37");
  }

  /**
   * Each entry of {@code types} is Gmsh's number for a type, a colon, and the type's number of
   * nodes.
   */
  private static void define(CellShape shape, String types) {
    for (String type : types.split(" ", -1)) {
      String[] pair = type.split(":", -1);
      BY_NUMBER.put(
          Integer.parseInt(pair[0]), new MshType(Optional.of(shape), Integer.parseInt(pair[1])));
    }
  }

  /** Reads a type's number from the file, and refuses an unknown one. */
  static MshType read(MshScanner in) {
    int number = in.integer();
    MshType type = BY_NUMBER.get(number);
    if (type == null) {
      throw in.error("element type " + number + " is not read; mesh with Mesh.ElementOrder = 1");
    }
    return type;
  }

  int dimension() {
    return shape.map(CellShape::dimension).orElse(0);
  }
}
