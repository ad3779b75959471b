package traceflow;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** From the top down, as in docs/architecture.md. */
  private static final List<List<String>> LAYERS =
      List.of(
          List.of("cli"),
          List.of("cluster", "verify"),
          List.of("simulation", "launch"),
          List.of("report"),
          List.of("input", "output"),
          List.of("scheme"),
          List.of("model"),
          List.of("hybrid", "galerkin"),
          List.of("partition"),
          List.of("mesh", "linalg", "exact"),
          List.of("comm", "physics", "thermo"),
          List.of("failure"));

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("traceflow");

  @Test
  void aPackageUsesOnlyTheLayersBelowIt() {
    List<String> notBelow = new ArrayList<>();
    for (List<String> layer : LAYERS) {
      notBelow.addAll(layer);
      for (String name : layer) {
        forbid(name, notBelow.stream().filter(other -> !other.equals(name)).toArray(String[]::new));
      }
    }
  }

  @Test
  void everyPackageIsInALayer() {
    assertThat(CLASSES.stream().map(type -> type.getPackageName().split("\\.")[1]).distinct())
        .containsExactlyInAnyOrderElementsOf(LAYERS.stream().flatMap(List::stream).toList());
  }

  @Test
  void packagesStayIgnorantOfWhatIsNotTheirJob() {
    forbid("cli", "linalg", "hybrid", "scheme");
    forbid("hybrid", "physics");
    forbid("galerkin", "physics");
    forbid("partition", "physics");
    forbid("output", "linalg", "hybrid");
  }

  private static void forbid(String name, String... others) {
    if (others.length > 0) {
      noClasses()
          .that()
          .resideInAPackage("traceflow." + name + "..")
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(
              Stream.of(others).map(other -> "traceflow." + other + "..").toArray(String[]::new))
          .check(CLASSES);
    }
  }
}
