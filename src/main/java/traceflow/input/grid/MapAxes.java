package traceflow.input.grid;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import traceflow.input.eclipse.DeckRecord;
import traceflow.input.eclipse.KeywordFile;
import traceflow.input.eclipse.Statement;

/**
 * The place of a grid's own x and y on the map, from MAPAXES.
 *
 * @param origin in m
 * @param xAxis a unit vector, as is the other
 */
record MapAxes(double[] origin, double[] xAxis, double[] yAxis) {
  private static final MapAxes NONE =
      new MapAxes(new double[2], new double[] {1, 0}, new double[] {0, 1});

  /** The cosine of the angle between the axes may be this far from 0, for rounding. */
  private static final double SKEW = 0.01;

  static MapAxes of(KeywordFile file) {
    Optional<DeckRecord> found = file.find("MAPAXES").map(Statement::record);
    boolean isOnMap =
        file.find("GRIDUNIT").filter(unit -> unit.record().word(2, "").equals("MAP")).isPresent();
    double[] points =
        found.stream()
            .flatMapToDouble(
                record -> IntStream.rangeClosed(1, 6).mapToDouble(record.atMost(6)::number))
            .toArray();
    if (isOnMap || Arrays.stream(points).allMatch(value -> value == 0)) {
      return NONE;
    }
    double[] x = {points[4] - points[2], points[5] - points[3]};
    double[] y = {points[0] - points[2], points[1] - points[3]};
    double length = Math.hypot(x[0], x[1]);
    if (!(Math.abs(x[0] * y[0] + x[1] * y[1]) < SKEW * length * Math.hypot(y[0], y[1]))) {
      throw found
          .orElseThrow()
          .error(
              "has axes that are not at a right angle; give a point on y, the origin and a point on x");
    }
    // The y axis is made exactly perpendicular, so that the map changes no volume.
    double turn = Math.signum(x[0] * y[1] - x[1] * y[0]) / length;
    double unit = file.find("MAPUNITS").map(Statement::record).map(MapAxes::lengthUnit).orElse(1.0);
    return new MapAxes(
        new double[] {unit * points[2], unit * points[3]},
        new double[] {x[0] / length, x[1] / length},
        new double[] {-turn * x[1], turn * x[0]});
  }

  /** The size in m of the unit that GRIDUNIT or MAPUNITS names. */
  static double lengthUnit(DeckRecord record) {
    return switch (record.choice(1, "METRES", "METERS", "FEET", "CM")) {
      case "FEET" -> 0.3048;
      case "CM" -> 0.01;
      default -> 1;
    };
  }

  /** Moves both points of a {@link GridCorners#pillar} onto the map. */
  double[] apply(double[] pillar) {
    double[] moved = pillar.clone();
    for (int at = 0; at < 6; at += 3) {
      for (int axis = 0; axis < 2; axis++) {
        moved[at + axis] = origin[axis] + pillar[at] * xAxis[axis] + pillar[at + 1] * yAxis[axis];
      }
    }
    return moved;
  }
}
