package traceflow.well;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import traceflow.comm.transport.ThreadRanks;
import traceflow.input.cases.Case;
import traceflow.input.cases.CaseReference;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;
import traceflow.model.PorousModel;
import traceflow.simulation.RankRun;

class WellSearchTest {
  /** Points along each well tell which of the unit cubes it passes. */
  @Test
  void slantedWellsGetTheCellsOnTheirWayAndFewOthers(@TempDir Path folder) throws IOException {
    Random random = new Random(1);
    List<String> overrides =
        new ArrayList<>(
            List.of(
                "wells=",
                "mesh.box={ size = [12, 12, 12], cells = [12, 12, 12], shape = 'hexahedron' }"));
    for (int k = 0; k < 8; k++) {
      overrides.add(
          "wells.W%d={ from = %s, to = %s, radius = 1e-3, pressure = 1e7 }"
              .formatted(
                  k,
                  Arrays.toString(random.doubles(3, 0, 12).toArray()),
                  Arrays.toString(random.doubles(3, 0, 12).toArray())));
    }
    Case definition =
        new CaseReference(
                Files.writeString(folder.resolve("case.toml"), WellCases.LAYERS), overrides)
            .read();
    List<Leg> legs = Leg.of(((PorousModel) definition.model()).wells());
    Mesh mesh = new RankRun(ThreadRanks.alone(), definition).domain().mesh();
    Set<List<Integer>> passed = new HashSet<>();
    for (int well = 0; well < legs.size(); well++) {
      double[] from = legs.get(well).from();
      double[] to = legs.get(well).to();
      for (int k = 0; k <= 1000; k++) {
        double[] point = new double[3];
        for (int axis = 0; axis < 3; axis++) {
          point[axis] = from[axis] + (to[axis] - from[axis]) * k / 1000;
        }
        passed.add(key(well, point));
      }
    }
    CellGeometry geometry = new CellGeometry(mesh);
    assertThat(WellSearch.candidates(mesh, legs))
        .extracting(near -> key(near.leg(), geometry.load(near.cell()).centroid()))
        .containsAll(passed)
        .doesNotHaveDuplicates()
        .hasSizeLessThan(2 * passed.size());
  }

  private static List<Integer> key(int well, double[] point) {
    return List.of(well, (int) point[0], (int) point[1], (int) point[2]);
  }
}
