package traceflow;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaConstructor;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import traceflow.api.Internal;
import traceflow.api.PublicApi;

/** Keeps the annotations of the Java API, its signatures and its page in the manual consistent. */
public class PublicApiTest {
  private static final List<JavaClass> CLASSES =
      List.copyOf(
          new ClassFileImporter()
              .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
              .importPackages("traceflow"));

  /** The types in the first column of the page's table: a full name, or a package and its types. */
  public static List<String> documentedTypes() throws IOException {
    List<String> types = new ArrayList<>();
    for (String line : Files.readAllLines(Path.of("docs/java-api.md"))) {
      if (line.startsWith("| `traceflow.")) {
        List<String> names =
            Pattern.compile("(?<=`)[\\w.]+(?=`)")
                .matcher(line.substring(0, line.indexOf('|', 1)))
                .results()
                .map(MatchResult::group)
                .toList();
        if (names.size() == 1) {
          types.add(names.get(0));
        }
        names.stream().skip(1).forEach(name -> types.add(names.get(0) + "." + name));
      }
    }
    return types;
  }

  private static boolean isApi(JavaClass type) {
    return type.isAnnotatedWith(PublicApi.class)
        || (type.getModifiers().contains(JavaModifier.PUBLIC)
            && !type.isAnnotatedWith(Internal.class)
            && type.getEnclosingClass().filter(PublicApiTest::hasOpenMembers).isPresent());
  }

  private static boolean hasOpenMembers(JavaClass type) {
    return isApi(type)
        && !type.tryGetAnnotationOfType(PublicApi.class)
            .map(PublicApi::constructorsOnly)
            .orElse(false);
  }

  private static Stream<JavaMember> apiMembers() {
    return CLASSES.stream()
        .filter(PublicApiTest::isApi)
        .flatMap(type -> type.getMembers().stream())
        .filter(
            member ->
                member.getModifiers().contains(JavaModifier.PUBLIC)
                    || member.getModifiers().contains(JavaModifier.PROTECTED))
        .filter(member -> !member.isAnnotatedWith(Internal.class))
        .filter(member -> member instanceof JavaConstructor || hasOpenMembers(member.getOwner()));
  }

  @Test
  void theMarkedTypesAreThoseOfThePage() throws IOException {
    assertThat(
            CLASSES.stream()
                .filter(type -> type.isAnnotatedWith(PublicApi.class))
                .map(JavaClass::getName))
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(documentedTypes());
  }

  @Test
  void apiSignaturesUseOnlyApiAndJdkTypes() {
    assertThat(apiMembers())
        .isNotEmpty()
        .allSatisfy(
            member ->
                assertThat(member.getAllInvolvedRawTypes())
                    .as(member.getFullName())
                    .allMatch(
                        type ->
                            type.isPrimitive()
                                || type.getPackageName().startsWith("java.")
                                || isApi(type)));
  }
}
