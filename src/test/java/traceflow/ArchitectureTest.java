package traceflow;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** A row for each layer, from the top down. A package may use only the rows below its own. */
  private static final List<String> LAYERS =
      """
      cli
      cluster verify
      simulation launch
      report

      input.cases
      input.deck input.grid
      input.mesh input.table input.eclipse
      input.toml
      input.formula
      input.text

      output.checkpoint output.series
      output.text output.parallel
      output.folder

      scheme.catalog
      scheme.mol
      scheme.coupled scheme.dg scheme.sequential scheme.impec scheme.implicit scheme.coefficient
      scheme.twophase scheme.compositional
      scheme

      flow.flux
      flow.immiscible flow.compositional
      flow
      well
      flow.rock flow.schedule fracture
      model

      discretization.hybrid discretization.dg nonlinear
      discretization.time
      discretization

      partition
      mesh exact

      linalg.solver
      linalg.amg linalg.cpr linalg.ilu linalg.schwarz linalg.krylov linalg.direct
      linalg

      comm.halo comm.balancing
      comm.transport fluid.solubility
      comm physics fluid
      failure
      api
      """
          .lines()
          .filter(line -> !line.isBlank())
          .toList();

  private static final Map<String, Integer> ROWS =
      IntStream.range(0, LAYERS.size())
          .boxed()
          .flatMap(row -> Stream.of(LAYERS.get(row).split(" ")).map(name -> Map.entry(name, row)))
          .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("traceflow");

  private static String packageOf(JavaClass type) {
    return type.getBaseComponentType().getPackageName().replaceFirst("^traceflow\\.", "");
  }

  /** The uses of one of our packages by another that a rule forbids. */
  private static List<String> uses(BiPredicate<String, String> isForbidden) {
    return CLASSES.stream()
        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
        .filter(
            use -> {
              String user = packageOf(use.getOriginClass());
              String used = packageOf(use.getTargetClass());
              return ROWS.containsKey(used) && !user.equals(used) && isForbidden.test(user, used);
            })
        .map(Dependency::getDescription)
        .toList();
  }

  @Test
  void everyPackageIsInALayer() {
    assertThat(
            CLASSES.stream()
                .filter(type -> !type.getSimpleName().equals("package-info"))
                .map(ArchitectureTest::packageOf)
                .distinct())
        .containsExactlyInAnyOrderElementsOf(ROWS.keySet());
  }

  @Test
  void aPackageUsesOnlyTheLayersBelowIt() {
    assertThat(uses((user, used) -> ROWS.get(used) <= ROWS.get(user))).isEmpty();
  }

  @Test
  void packagesStayIgnorantOfWhatIsNotTheirJob() {
    forbid("cli", "linalg|discretization|scheme");
    forbid("discretization|partition", "physics|fluid");
    forbid("input", "output");
    forbid("output", "linalg|discretization.hybrid");
  }

  /** Both are alternatives of packages, each with its subpackages. */
  private static void forbid(String users, String others) {
    assertThat(
            uses(
                (user, used) ->
                    user.matches("(" + users + ")(\\..*)?")
                        && used.matches("(" + others + ")(\\..*)?")))
        .isEmpty();
  }
}
