package traceflow.input;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import traceflow.failure.BadInputException;
import traceflow.failure.RunFailedException;
import traceflow.model.Range;
import traceflow.thermo.Flash;
import traceflow.thermo.Mixture;

/** The equilibrium of a fluid file's components, at a state that a command line gives. */
public record FluidState(Mixture mixture, Flash flash, List<String> warnings) {
  /** In Pa; beyond it a liquid is all but close-packed. */
  public static FluidState atVolume(Path file, String temperature, List<String> concentrations) {
    return read(
        file,
        temperature,
        (reader, state, mistakes) -> {
          Value list = new Value(concentrations, "--concentrations");
          double[] c =
              reader.each(list).stream()
                  .mapToDouble(item -> item.number(Quantity.CONCENTRATION, Range.NON_NEGATIVE))
                  .toArray();
          double packing = state.mixture().packing(c);
          if (!(packing > 0 && packing < 1)) {
            throw list.mistake(
                packing == 0
                    ? "are all 0; give some fluid"
                    : "are outside the equation of state's range: the molecules alone would take more than the volume; they are in mol/m3");
          }
          return state.flash().atVolume(c, new double[state.flash().memoryWidth()], 0);
        });
  }

  public static FluidState atPressure(
      Path file, String temperature, String pressure, List<String> fractions) {
    return read(
        file,
        temperature,
        (reader, state, mistakes) -> {
          double given =
              new Value(pressure, "--pressure", mistakes)
                  .number(Quantity.FLUID_PRESSURE, Range.POSITIVE);
          if (given > Flash.MAX_PRESSURE) {
            throw new BadInputException(
                "--pressure is outside the equation of state's range, which ends at 10 GPa");
          }
          return state
              .flash()
              .atPressure(
                  given,
                  reader.constant(reader.fractions(new Value(fractions, "--fractions"))),
                  new double[state.flash().memoryWidth()],
                  0);
        });
  }

  /** Reads the rest of the state, and tells whether its flash succeeds. */
  private interface Kind {
    boolean flash(MixtureReader reader, FluidState state, Mistakes mistakes);
  }

  private static FluidState read(Path path, String temperature, Kind kind) {
    CaseFile file = CaseFile.read(path);
    Mistakes mistakes = new Mistakes();
    file.warnings().forEach(mistakes::warn);
    Section root = new Section(file, mistakes);
    Optional<MixtureReader> reader = mistakes.attempt(() -> new MixtureReader(root));
    Mistakes.refuse(mistakes.messages());
    Mixture mixture = reader.orElseThrow().at(new Value(temperature, "--temperature"));
    Flash flash = new Flash(mixture);
    Optional<Boolean> found =
        mistakes.attempt(
            () ->
                kind.flash(
                    reader.orElseThrow(), new FluidState(mixture, flash, List.of()), mistakes));
    Mistakes.refuse(mistakes.messages());
    if (!found.orElseThrow()) {
      throw new RunFailedException("no equilibrium of one or two phases was found at this state");
    }
    return new FluidState(mixture, flash, mistakes.warnings());
  }
}
