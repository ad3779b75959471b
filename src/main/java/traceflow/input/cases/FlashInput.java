package traceflow.input.cases;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.failure.RunFailedException;
import traceflow.failure.Spelling;
import traceflow.fluid.Flash;
import traceflow.fluid.FluidModel;
import traceflow.input.text.Diagnostics;
import traceflow.input.text.Quantity;
import traceflow.input.toml.CaseFile;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.model.Range;

/** The mixture in a fluid file, and its flash at the state given to {@code traceflow flash}. */
public record FlashInput(FluidModel fluid, Flash flash, List<String> warnings) {
  /** Runs a flash at given temperature and volume, from molar concentrations in mol/m3. */
  public static FlashInput atVolume(Path file, String temperature, List<String> concentrations) {
    return read(
        file,
        temperature,
        (reader, state, diagnostics) -> {
          Value list = new Value(concentrations, "--concentrations");
          double[] c =
              reader.each(list).stream()
                  .mapToDouble(item -> item.number(Quantity.CONCENTRATION, Range.NON_NEGATIVE))
                  .toArray();
          double packingFraction = state.fluid().packingFraction(c);
          if (!(packingFraction > 0 && packingFraction < 1)) {
            throw list.error(
                packingFraction == 0
                    ? "are all 0; give some fluid"
                    : "are outside "
                        + state.fluid().rangeName()
                        + ": the molecules alone would take more than the volume; they are in mol/m3");
          }
          return state.flash().atVolume(c, new double[state.flash().warmStartLength()], 0);
        });
  }

  public static FlashInput atPressure(
      Path file, String temperature, String pressure, List<String> fractions) {
    return read(
        file,
        temperature,
        (reader, state, diagnostics) -> {
          double given =
              new Value(pressure, "--pressure", diagnostics)
                  .number(Quantity.FLUID_PRESSURE, Range.POSITIVE);
          if (given > Flash.MAX_PRESSURE) {
            throw new BadInputException(
                "--pressure is outside " + state.fluid().rangeName() + ", which ends at 10 GPa");
          }
          return state
              .flash()
              .atPressure(
                  given,
                  reader.constant(reader.fractions(new Value(fractions, "--fractions"))),
                  new double[state.flash().warmStartLength()],
                  0);
        });
  }

  /** Reads the state variables other than temperature, runs the flash, and returns its success. */
  private interface Kind {
    boolean flash(MixtureReader reader, FlashInput state, Diagnostics diagnostics);
  }

  private static FlashInput read(Path path, String temperature, Kind kind) {
    CaseFile file = CaseFile.read(path);
    Diagnostics diagnostics = new Diagnostics();
    file.warnings().forEach(diagnostics::warn);
    Section root = new Section(file, diagnostics);
    // The file may be a whole case, so only a key that resembles one of the fluid's is unknown.
    root.allow(
        Stream.concat(
                MixtureReader.KEYS.stream(),
                root.keys().stream()
                    .filter(key -> Spelling.nearest(key, MixtureReader.KEYS).isEmpty()))
            .toArray(String[]::new));
    Optional<MixtureReader> reader = diagnostics.attempt(() -> new MixtureReader(root));
    Diagnostics.throwIfAny(diagnostics.messages());
    FluidModel fluid = reader.orElseThrow().at(new Value(temperature, "--temperature"));
    Flash flash = fluid.newFlash();
    Optional<Boolean> found =
        diagnostics.attempt(
            () ->
                kind.flash(
                    reader.orElseThrow(), new FlashInput(fluid, flash, List.of()), diagnostics));
    Diagnostics.throwIfAny(diagnostics.messages());
    if (!found.orElseThrow()) {
      throw new RunFailedException(
          fluid.hasWater()
              ? "no pressure between 0 and 10 GPa gives these concentrations"
              : "no equilibrium of one or two phases was found at this state");
    }
    String range = fluid.rangeWarning(flash.pressure(), flash.pressure());
    if (!range.isEmpty()) {
      diagnostics.warn(range);
    }
    return new FlashInput(fluid, flash, diagnostics.warnings());
  }
}
