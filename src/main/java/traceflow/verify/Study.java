package traceflow.verify;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import traceflow.comm.Communicator;
import traceflow.exact.Column;
import traceflow.failure.BadInputException;
import traceflow.input.cases.Case;
import traceflow.linalg.solver.SolverSettings;
import traceflow.model.PorousModel;
import traceflow.model.TwoPhaseModel;
import traceflow.simulation.Observer;

/** A convergence study: a problem with an exact solution, on a sequence of refined meshes. */
public interface Study extends Verification {
  /** Every study, by the name that {@code traceflow verify} takes. */
  static Map<String, Study> all() {
    Map<String, Study> studies = new LinkedHashMap<>();
    studies.put("mcwhorter", McWhorterStudy.onPaperMesh());
    studies.put("mcwhorter-1d", McWhorterStudy.onSegments());
    studies.put("mcwhorter-3d", McWhorterStudy.onTetrahedra());
    studies.put("manufactured", new ManufacturedStudy(2));
    studies.put("manufactured-3d", new ManufacturedStudy(3));
    studies.put("buckley-leverett", new BuckleyLeverettStudy());
    studies.put("drainage", new DrainageStudy(false));
    studies.put("two-materials", new DrainageStudy(true));
    studies.put("tracer", new TracerStudy());
    return studies;
  }

  /** Builds the column of an exact solution from a case's fluids and one uniform material. */
  static Column columnOf(TwoPhaseModel model, int material) {
    PorousModel.Material soil = model.materials().get(material);
    double[] origin = new double[3];
    return new Column(
        soil.porosity().at(origin, 0),
        soil.permeability().entries().get(0).at(origin, 0),
        soil.retention(),
        model.fluids().get(TwoPhaseModel.WETTING),
        model.fluids().get(TwoPhaseModel.NONWETTING));
  }

  static double initialSaturation(TwoPhaseModel model, double[] point) {
    return model
        .initial()
        .saturation()
        .orElseThrow(
            () -> new BadInputException("--set: the exact solution needs initial.saturation"))
        .at(point, 0);
  }

  @Override
  default String report(
      Communicator comm, Optional<int[]> levels, List<String> overrides, Observer observer) {
    int[] range = levels.orElse(new int[] {0, defaultLevel()});
    return Convergence.of(comm, this, range[0], range[1], overrides, observer).tables();
  }

  /** Describes the problem and the quantity whose error is measured. */
  String description();

  /** The finest level that runs by default, chosen so that the study takes seconds. */
  int defaultLevel();

  /** The case, refined {@code level} times, with overrides of the form KEY=VALUE. */
  Case caseAt(int level, List<String> overrides);

  /** The exact fields at the case's end time, by name. */
  Map<String, ToDoubleFunction<double[]>> exactSolution(Case definition);

  /** Whether errors are measured only at cell centres, where an order above 1 can be observed. */
  default boolean comparesAtCenters() {
    return false;
  }

  /** The errors that a paper gives for the same meshes and solver, by level. */
  default Optional<Published> published(SolverSettings.Method method, int ranks) {
    return Optional.empty();
  }

  /**
   * The errors and orders in a paper. Order k is that between levels k and k + 1.
   *
   * @param source the paper, table and column
   */
  record Published(String source, double[] l1, double[] l2, double[] l1Orders, double[] l2Orders) {}
}
