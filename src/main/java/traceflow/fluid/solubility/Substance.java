package traceflow.fluid.solubility;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The components that the correlations cover. */
public enum Substance {
  WATER,
  CARBON_DIOXIDE,
  METHANE;

  public String formula() {
    return names().get(0);
  }

  private List<String> names() {
    return switch (this) {
      case WATER -> List.of("H2O", "water");
      case CARBON_DIOXIDE -> List.of("CO2", "carbon_dioxide");
      case METHANE -> List.of("CH4", "C1", "methane");
    };
  }

  /** Looks up a formula or a name, ignoring case. */
  public static Optional<Substance> named(String name) {
    return Stream.of(values())
        .filter(substance -> substance.names().stream().anyMatch(name::equalsIgnoreCase))
        .findFirst();
  }
}
