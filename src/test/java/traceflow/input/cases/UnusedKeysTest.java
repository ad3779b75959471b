package traceflow.input.cases;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import traceflow.input.toml.CaseFile;

class UnusedKeysTest {
  private static Case read(String example, String... overrides) {
    return new CaseReference(Path.of("examples", example + ".toml"), List.of(overrides)).read();
  }

  private static List<String> warnings(String text, String... overrides) {
    CaseFile file = CaseFile.parse(text, "case.toml", Path.of(""));
    return Case.of(file.withOverrides(List.of(overrides))).warnings();
  }

  /** The last setting is the one under test. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          mcwhorter            | scheme.transport=dg                                           | coupled (chosen since
          compositional/2010-3 | scheme.name=implicit scheme.transport=muscl                   | implicit; it is for impec
          compositional/2010-3 | scheme.transport=muscl                                        |
          five-spot            | scheme.mobility=blended                                       | sequential (chosen since the case has wells)
          mcwhorter            | scheme.name=dg scheme.mobility=upwind                         | dg;
          compositional/2010-3 | scheme.mobility=upwind                                        | impec;
          mcwhorter            | scheme.mobility=upwind                                        |
          compositional/2010-3 | scheme.quadrature=exact                                       |
          mcwhorter            | scheme.name=dg time.order=1                                   | dg;
          mcwhorter            | time.order=1                                                  |
          compositional/2010-3 | time.step=1e5 time.max_step=1e4                               | impec with a fixed time.step
          compositional/2010-3 | time.step=1e5 time.tolerance=0.1                              | impec with a fixed time.step
          mcwhorter            | time.step=100 time.tolerance=0.1                              |
          mcwhorter            | time.max_step=100                                             |
          compositional/2010-3 | solver.restart=50                                             | impec with solver.method = bicgstab
          mcwhorter            | solver.method=gmres solver.restart=50                         |
          mcwhorter            | scheme.name=dg solver.factorization=banded                    | dg with solver.method = cg
          mcwhorter            | solver.method=direct solver.factorization=banded              |
          compositional/2010-3 | solver.method=direct solver.preconditioner=ilu0               | impec with solver.method = direct
          compositional/2010-3 | solver.method=direct solver.max_iterations=9                  | impec with solver.method = direct
          compositional/2010-3 | solver.method=direct solver.tolerance=1e-9                    | impec with solver.method = direct
          five-spot            | solver.method=direct solver.tolerance=1e-9                    |
          compositional/2010-3 | parallel.partition=bisection parallel.rectangles=[2,2]        | impec with parallel.partition = bisection
          mcwhorter            | parallel.rectangles=[2,2]                                     |
          """)
  void aKeyIsWarnedOfWhereItHasNoEffect(String example, String settings, String scheme) {
    List<String> warnings = read(example, settings.split(" ")).warnings();
    if (scheme == null) {
      assertThat(warnings).isEmpty();
    } else {
      String key = settings.replaceAll(".* |=[^=]*$", "");
      assertThat(warnings)
          .singleElement()
          .asString()
          .startsWith("--set: " + key + " has no effect under the scheme " + scheme);
    }
  }

  @Test
  void theWarningNamesTheLine() {
    assertThat(
            warnings(
                """
                mesh.box = { size = [1], cells = [4] }
                unknowns.u = { initial = 0, diffusion = 1 }
                time.end = 1
                scheme.transport = "dg"
                """))
        .containsExactly(
            "case.toml:4: scheme.transport has no effect under the scheme coupled; it is for impec");
  }

  @ParameterizedTest
  @ValueSource(strings = {"mcwhorter", "five-spot", "compositional/2010-3"})
  void theDefaultsInAResultFoldersCaseAreNotWarnedOf(String example) {
    for (String method : List.of("bicgstab", "direct")) {
      String asRun = read(example, "time.step=1e3", "solver.method=" + method).asRun();
      assertThat(warnings(asRun, "time.end=1e8")).isEmpty();
      assertThat(warnings(asRun, "time.max_step=5")).hasSize(1);
      assertThat(warnings(asRun.replace("restart = 30", "restart = 50"))).hasSize(1);
    }
  }
}
