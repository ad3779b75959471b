package traceflow.verify;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.comm.Communicator;
import traceflow.fluid.Mixture;
import traceflow.input.cases.Case;
import traceflow.input.cases.Examples;
import traceflow.input.toml.CaseFile;
import traceflow.mesh.CellGeometry;
import traceflow.model.CompositionalModel;
import traceflow.output.text.TextTable;
import traceflow.simulation.Observer;
import traceflow.simulation.RankRun;

/**
 * Methane dissolves in pentane in the closed cell of Sun, Firoozabadi and Kou (2012), section 5.1.
 * The simulator's fixed mesh is their single-domain method, and the reference is {@link
 * TwoDomainCell}. Level 0 has 20 cells along the height.
 */
final class PressureDecayStudy implements Verification {
  /** The cell and its initial state, as in the example: lengths in m, and the pressure in Pa. */
  private static final double HEIGHT = 0.2194;

  private static final double LEVEL = 0.0768;
  private static final double PRESSURE = 10.2e6;

  /** The example's steps end at these times. */
  static final int[] HOURS = {1, 2, 5, 10, 20, 50, 100, 200, 1000};

  /** In each phase. Twice as many change the reference by under 0.005%. */
  static final int REFERENCE_CELLS = 48;

  /** The pressure in Pa, and the liquid's level in m. */
  record Reading(double pressure, double level) {}

  /** The readings at {@link #HOURS}, and the steps that they took. */
  record Run(List<Reading> readings, Object steps) {}

  /**
   * A mesh that is two squares wide and has faces at the liquid's level, and whether gravity acts
   * along it.
   */
  record Layout(int level, boolean hasGravity) {
    int cells() {
      return 20 << level;
    }

    List<String> settings() {
      List<Double> heights = new ArrayList<>(Collections.nCopies(7 << level, LEVEL / (7 << level)));
      heights.addAll(Collections.nCopies(13 << level, (HEIGHT - LEVEL) / (13 << level)));
      return List.of(
          "mesh.box={ widths = [%s, %s], shape = 'quadrilateral' }"
              .formatted(heights, Collections.nCopies(2, HEIGHT / cells())),
          hasGravity ? "gravity=[-9.81]" : "gravity=[0]",
          "probes=");
    }
  }

  private static CaseFile example() {
    return CaseFile.read(Examples.caseFile("pressure-decay"));
  }

  /** The two-domain method's cell at time 0, with so many cells in each phase. */
  static TwoDomainCell twoDomainCell(int cells) {
    CompositionalModel model = (CompositionalModel) Case.of(example()).model();
    return new TwoDomainCell(
        (Mixture) model.fluid(),
        PRESSURE,
        new TwoDomainCell.Layer(LEVEL, 0, model.diffusion()[0]),
        new TwoDomainCell.Layer(HEIGHT - LEVEL, 1, model.diffusion()[1]),
        cells);
  }

  static List<Reading> reference(int cells) {
    TwoDomainCell cell = twoDomainCell(cells);
    List<Reading> readings = new ArrayList<>();
    for (int hours : HOURS) {
      cell.advanceTo(3600.0 * hours);
      readings.add(new Reading(cell.pressure(), cell.level()));
    }
    return readings;
  }

  /** Collective. */
  static Run run(Communicator comm, Layout layout, List<String> overrides, Observer observer) {
    RankRun run =
        FlowStudy.start(
            comm, () -> example().withOverrides(layout.settings()), "pressure-decay", overrides);
    List<Reading> readings = new ArrayList<>();
    for (int hours : HOURS) {
      run.advanceTo(3600.0 * hours, observer);
      readings.add(new Reading(mean(run, "pressure"), HEIGHT * mean(run, "saturation")));
    }
    return new Run(readings, run.summary("finished").get("steps"));
  }

  /** Of a field over the cell's volume. Collective. */
  private static double mean(RankRun run, String field) {
    double[] values = MethanePropane.values(run, field);
    CellGeometry geometry = new CellGeometry(run.domain().mesh());
    double volume = 0;
    double integral = 0;
    for (int cell = 0; cell < values.length; cell++) {
      if (run.domain().owns(cell)) {
        double size = geometry.load(cell).volume();
        volume += size;
        integral += size * values[cell];
      }
    }
    return run.domain().comm().sum(integral) / run.domain().comm().sum(volume);
  }

  @Override
  public String report(
      Communicator comm, Optional<int[]> levels, List<String> overrides, Observer observer) {
    int[] range = levels.orElse(new int[] {0, 2});
    List<Reading> reference = comm.computeCollectively(() -> reference(REFERENCE_CELLS));
    List<Layout> layouts =
        Stream.of(true, false)
            .flatMap(
                gravity ->
                    IntStream.rangeClosed(range[0], range[1])
                        .mapToObj(level -> new Layout(level, gravity)))
            .toList();
    List<Layout> withGravity = layouts.stream().filter(Layout::hasGravity).toList();
    List<Run> runs =
        layouts.stream().map(layout -> run(comm, layout, overrides, observer)).toList();
    return """
        Methane dissolves in pentane in a closed cell: the two-domain reference, and Traceflow's single domain

        The pressure under gravity, in MPa
        %s
        The liquid's level under gravity, in mm
        %s
        The greatest differences from the reference
        %s"""
        .formatted(
            inTime(reference, withGravity, runs, at -> at.pressure / 1e6),
            inTime(reference, withGravity, runs, at -> at.level * 1e3),
            differences(reference, layouts, runs));
  }

  private static TextTable inTime(
      List<Reading> reference,
      List<Layout> layouts,
      List<Run> runs,
      ToDoubleFunction<Reading> quantity) {
    List<String> titles = new ArrayList<>(List.of("hours", "two-domain"));
    layouts.forEach(layout -> titles.add(layout.cells() + " cells"));
    TextTable table = new TextTable(titles);
    for (int k = 0; k < HOURS.length; k++) {
      List<Object> row = new ArrayList<>(List.of(HOURS[k]));
      for (int column = -1; column < layouts.size(); column++) {
        Reading reading = (column < 0 ? reference : runs.get(column).readings).get(k);
        row.add(String.format(Locale.ROOT, "%.3f", quantity.applyAsDouble(reading)));
      }
      table.add(row.toArray());
    }
    return table;
  }

  private static TextTable differences(
      List<Reading> reference, List<Layout> layouts, List<Run> runs) {
    TextTable table = new TextTable(List.of("cells high", "gravity", "pressure", "level", "steps"));
    for (int k = 0; k < runs.size(); k++) {
      List<Reading> readings = runs.get(k).readings;
      table.add(
          layouts.get(k).cells(),
          layouts.get(k).hasGravity ? "yes" : "no",
          percent(greatestDifference(readings, reference, Reading::pressure)),
          percent(greatestDifference(readings, reference, Reading::level)),
          runs.get(k).steps);
    }
    return table;
  }

  /** The relative difference of the greatest size, with its sign. */
  static double greatestDifference(
      List<Reading> readings, List<Reading> reference, ToDoubleFunction<Reading> quantity) {
    return IntStream.range(0, readings.size())
        .mapToDouble(
            k ->
                quantity.applyAsDouble(readings.get(k)) / quantity.applyAsDouble(reference.get(k))
                    - 1)
        .reduce(0, (a, b) -> Math.abs(a) >= Math.abs(b) ? a : b);
  }

  private static String percent(double fraction) {
    return String.format(Locale.ROOT, "%+.2f%%", 100 * fraction);
  }
}
