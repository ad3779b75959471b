package traceflow.scheme.catalog;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import traceflow.mesh.MeshOutline;
import traceflow.model.Model;
import traceflow.scheme.SchemeType;
import traceflow.scheme.coefficient.CoefficientType;
import traceflow.scheme.coupled.CoupledType;
import traceflow.scheme.dg.DgType;
import traceflow.scheme.impec.ImpecType;
import traceflow.scheme.implicit.ImplicitMixtureType;
import traceflow.scheme.implicit.ImplicitPhaseType;
import traceflow.scheme.mol.MolType;
import traceflow.scheme.sequential.SequentialType;

/** The list of all schemes. A new one needs its own package, and an entry here. */
public final class Schemes {
  public static final List<SchemeType> ALL =
      List.of(
          new CoupledType(),
          new SequentialType(),
          new DgType(),
          new ImpecType(),
          new ImplicitPhaseType(),
          new ImplicitMixtureType(),
          new MolType(),
          new CoefficientType());

  private Schemes() {}

  /** The names that {@code scheme.name} may have. */
  public static List<String> names() {
    return ALL.stream().map(SchemeType::name).distinct().toList();
  }

  /** The schemes for a model's kind. */
  public static List<SchemeType> solving(Model model) {
    return ALL.stream().filter(type -> type.modelType().isInstance(model)).toList();
  }

  /** The scheme of a name for a model's kind, if there is one. */
  public static Optional<SchemeType> named(String name, Model model) {
    return solving(model).stream().filter(type -> type.name().equals(name)).findFirst();
  }

  /** The last scheme that prefers a model, or else the first that solves its kind. */
  public static SchemeType defaultFor(Model model) {
    List<SchemeType> types = solving(model);
    return types.stream()
        .filter(type -> type.preference(model).isPresent())
        .reduce((earlier, later) -> later)
        .orElse(types.get(0));
  }

  /** Says why a scheme cannot take a mesh, if it cannot, and which can. */
  public static Optional<String> meshError(SchemeType scheme, Model model, MeshOutline mesh) {
    Predicate<SchemeType> can =
        type ->
            solving(model).contains(type)
                && type.limitation(model).isEmpty()
                && type.limitation(mesh).isEmpty();
    return scheme
        .limitation(mesh)
        .map(
            why ->
                "scheme.name is %s, which %s; use %s".formatted(scheme.name(), why, namesOf(can)));
  }

  /** The names of the schemes that have a property, as in "impec or implicit". */
  public static String namesOf(Predicate<SchemeType> property) {
    return ALL.stream()
        .filter(property)
        .map(SchemeType::name)
        .distinct()
        .collect(Collectors.joining(" or "));
  }
}
