package traceflow.verify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.Slow;
import traceflow.comm.transport.ThreadRanks;
import traceflow.discretization.CellField;
import traceflow.input.cases.Case;
import traceflow.mesh.CellGeometry;
import traceflow.partition.Subdomain;
import traceflow.simulation.Observer;
import traceflow.simulation.RankRun;

class StudyTest {
  private static Convergence run(String name, int lastLevel, String... overrides) {
    Study study = Study.all().get(name);
    return ThreadRanks.run(
            2, comm -> Convergence.of(comm, study, 0, lastLevel, List.of(overrides), Observer.NONE))
        .get(0);
  }

  @Test
  void defaultErrorsAreBelowThePapersTable4() {
    double[] l1 = {54.54, 29.04, 15.14, 7.84};
    double[] l2 = {208.04, 116.88, 62.12, 32.31};
    List<Convergence.Level> levels = run("mcwhorter", 3).levels();
    for (int k = 0; k <= 3; k++) {
      assertThat(levels.get(k).summary().get("cells")).isEqualTo(246L << 2 * k);
      assertThat(levels.get(k).errors().l1()).isLessThan(l1[k]);
      assertThat(levels.get(k).errors().l2()).isLessThan(l2[k]);
      assertThat((Double) levels.get(k).summary().get("mass_error")).isLessThan(1e-10);
    }
  }

  /** The error of exact values at the centres is 13.4 in L1 and 73.7 in L2, by another program. */
  @Test
  void theErrorNormsMatchAnIndependentQuadrature() {
    Study study = Study.all().get("mcwhorter");
    Case definition = study.caseAt(0, List.of());
    ToDoubleFunction<double[]> exact = study.exactSolution(definition).get("capillary_pressure");
    Errors errors =
        ThreadRanks.run(
                1,
                comm -> {
                  Subdomain domain = new RankRun(comm, definition).domain();
                  CellGeometry geometry = new CellGeometry(domain.mesh());
                  CellField atCenters =
                      CellField.scalar(
                          "p", "Pa", cell -> exact.applyAsDouble(geometry.load(cell).centroid()));
                  return Errors.of(domain, List.of(atCenters), Map.of("p", exact));
                })
            .get(0);
    assertThat(errors.l1()).isCloseTo(13.4, withinPercentage(2));
    assertThat(errors.l2()).isCloseTo(73.7, withinPercentage(2));
  }

  @ParameterizedTest
  @CsvSource({
    "mcwhorter, 2, scheme.mobility=upwind, 0.85",
    "mcwhorter, 1, scheme.quadrature=exact, 0.95",
    "mcwhorter, 1, 'materials.sand={porosity=0.343, permeability=5e-12, van_genuchten={alpha=2e-4, n=5}}', 0.85",
    "mcwhorter, 1, scheme.name=sequential, 0.8",
    "buckley-leverett, 3, scheme.name=sequential, 0.7",
    "mcwhorter, 1, scheme.name=implicit, 0.8",
    "buckley-leverett, 3, scheme.name=implicit, 0.7",
    "mcwhorter-3d, 1, mesh.box.shape=pyramid, 0.9",
    "manufactured-3d, 1, mesh.box.shape=prism, 0.95",
    "mcwhorter-1d, 3, scheme.mobility=blended, 0.95",
    "mcwhorter-3d, 1, scheme.mobility=blended, 0.95",
    "buckley-leverett, 3, scheme.mobility=upwind, 0.7",
    "drainage, 3, scheme.name=coupled, 0.8",
    "drainage, 1, scheme.name=dg, 0.8",
    "two-materials, 3, scheme.name=coupled, 0.8",
    "two-materials, 1, scheme.name=dg, 0.8",
    "tracer, 1, mesh.box.shape=hexahedron, 1.5",
    "tracer, 1, mesh.box.shape=prism, 1.5",
    "tracer, 1, mesh.box.shape=tetrahedron, 1.5",
    "tracer, 1, mesh.box.shape=pyramid, 1.5",
    "tracer, 1, scheme.transport=muscl, 1",
    "manufactured, 2, scheme.quadrature=exact, 0.99",
    "manufactured, 2, scheme.quadrature=lumped, 0.99",
    "manufactured-3d, 1, scheme.quadrature=lumped, 0.99"
  })
  @Slow
  void studiesConverge(String name, int lastLevel, String setting, double order) {
    Convergence convergence = run(name, lastLevel, setting);
    for (int k = 1; k <= lastLevel; k++) {
      assertThat(convergence.order(k, Errors::l1)).isGreaterThanOrEqualTo(order);
    }
  }

  @Test
  void onAShockDgHasLittleOfUpwindingsError() {
    List<Convergence.Level> dg = run("buckley-leverett", 2, "scheme.name=dg").levels();
    List<Convergence.Level> upwind = run("buckley-leverett", 2, "scheme.mobility=upwind").levels();
    for (int k = 0; k <= 2; k++) {
      assertThat(dg.get(k).errors().l1()).isLessThan(0.6 * upwind.get(k).errors().l1());
    }
  }
}
