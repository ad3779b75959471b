package traceflow.scheme;

import java.util.Optional;
import java.util.Set;
import traceflow.comm.Timers;
import traceflow.mesh.MeshOutline;
import traceflow.model.Model;
import traceflow.partition.Subdomain;

/** What a scheme declares about itself, so that the rest of the program needs no list of cases. */
public interface SchemeType {
  /**
   * The defaults of the case keys that differ between schemes.
   *
   * @param order for {@code time.order}
   * @param timeTolerance for {@code time.tolerance}
   * @param maxIterations for {@code solver.max_nonlinear_iterations}
   * @param isSymmetric whether its linear systems are symmetric, so that CG can solve them
   */
  record Defaults(int order, double timeTolerance, int maxIterations, boolean isSymmetric) {}

  /** The options that only some schemes have. */
  enum Option {
    /** {@code time.order} may be 2. */
    BDF2,
    /**
     * {@code time.order} is the highest of a variable order, {@code time.tolerance} bounds the
     * error in each cell, and the fluxes are two-point ones.
     */
    METHOD_OF_LINES,
    /** {@code scheme.mobility}. */
    MOBILITY_WEIGHTING,
    /** {@code scheme.transport}. */
    RECONSTRUCTION,

    /** {@code scheme.upwinding}. */
    UPWINDING,
    /**
     * The scheme also uses {@code solver.tolerance} as the tolerance of its nonlinear iterations.
     */
    NONLINEAR_TOLERANCE
  }

  /** As {@code scheme.name} gives it. */
  String name();

  /** The kind of model that it solves. */
  Class<? extends Model> modelType();

  /** The default of {@code time.order} for a model. */
  default int defaultOrder(Model model) {
    return defaults().order();
  }

  /** What it cannot do of a model of that kind, to complete "which ...". */
  default Optional<String> limitation(Model model) {
    return Optional.empty();
  }

  /** The same of a mesh. */
  default Optional<String> limitation(MeshOutline mesh) {
    return Optional.empty();
  }

  /**
   * Why it should be the default for a model of that kind, if it should, to complete "since ...".
   */
  default Optional<String> preference(Model model) {
    return Optional.empty();
  }

  Defaults defaults();

  Set<Option> options();

  /** The heap that it needs for each cell, without the mesh and the rock, in bytes. */
  double bytesPerCell(Model model, ProblemSize size);

  /** The numbers that a checkpoint holds for each face, with n equations. */
  int wordsPerFace(int n);

  /** Collective. */
  Scheme create(Subdomain domain, Model model, Numerics numerics, Timers timers);
}
