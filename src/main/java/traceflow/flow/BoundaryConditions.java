package traceflow.flow;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import traceflow.failure.EmptySelectionException;
import traceflow.flow.schedule.StepRates;
import traceflow.mesh.CellGeometry;
import traceflow.model.PorousModel;
import traceflow.partition.Subdomain;

/**
 * The conditions on a rank's boundary faces, for any number of components. Faces without one are
 * no-flow. This class prescribes the inflows; a fluid model's subclass sets the state outside the
 * faces that have a pressure. Methods take k, an index into {@link #faces}.
 */
public abstract class BoundaryConditions {
  /** The owned faces that have a condition, in rising order. */
  public final int[] faces;

  protected final Subdomain domain;
  private final int n;
  private final List<? extends PorousModel.Patch> patches;
  private final int[] patchOf;
  private final CellGeometry geometry;
  private final boolean dependOnTime;
  private boolean isSet;

  /** By patch, in m2. */
  private final double[] areas;

  /** By k and component: the amount that comes in each second. */
  private final double[] inflows;

  /** Collective. */
  protected BoundaryConditions(Connections connections, PorousModel model) {
    domain = connections.domain();
    n = model.componentCount();
    patches = model.boundaries();
    geometry = new CellGeometry(domain.mesh());
    faces = connections.facesWithCondition();
    patchOf = connections.patches();
    dependOnTime =
        patches.stream()
            .flatMap(PorousModel.Patch::fields)
            .anyMatch(field -> field.formula().dependsOnTime());
    inflows = new double[n * faces.length];
    areas = new double[patches.size()];
    measureAreas();
  }

  private void measureAreas() {
    for (int k = 0; k < faces.length; k++) {
      areas[patchOf[k]] += geometry.area(load(k));
    }
    for (int p = 0; p < areas.length; p++) {
      areas[p] = domain.comm().sum(areas[p]);
    }
    requireFaces(
        patch ->
            patch.inflows().stream().flatMap(Optional::stream).anyMatch(PorousModel.Rate::isTotal));
  }

  /** Refuses a boundary that covers no face, if it is one that needs some. */
  protected final void requireFaces(Predicate<PorousModel.Patch> needsFaces) {
    for (int p = 0; p < areas.length; p++) {
      if (areas[p] == 0 && needsFaces.test(patches.get(p))) {
        throw new EmptySelectionException(coversNoFace(patches.get(p))).onAllRanks();
      }
    }
  }

  private String coversNoFace(PorousModel.Patch patch) {
    return patch.origin()
        + " covers no face: its where must hold at a boundary face's centre, its cell must be active and permeable, and a later boundary wins"
        + (domain.mesh().sweep().isAxisymmetric() ? "; a face on the axis has no area" : "");
  }

  /** A message for each boundary that covers no face. */
  public final List<String> emptyPatches() {
    return IntStream.range(0, areas.length)
        .filter(p -> areas[p] == 0)
        .mapToObj(p -> coversNoFace(patches.get(p)))
        .toList();
  }

  /** Loads a face's cell into the geometry, and returns the face's index in that cell. */
  private int load(int k) {
    geometry.load(cell(k));
    return domain.faceInCell(cell(k), faces[k]);
  }

  /** A face's centroid, in an array that the next call overwrites. */
  protected final double[] center(int k) {
    return geometry.faceCentroid(load(k));
  }

  /** The cell inside a face. */
  public final int cell(int k) {
    return domain.firstCell(faces[k]);
  }

  /** The index of a face's condition among the model's boundaries. */
  public final int patch(int k) {
    return patchOf[k];
  }

  /**
   * The amount of the i-th component that is prescribed to leave in a second; 0 if there is none.
   */
  public double outflow(int k, int i) {
    return -inflows[n * k + i];
  }

  /** Whether a face's condition has a pressure, so that its flux depends on the pressure inside. */
  public abstract boolean hasPressure(int k);

  /** Whether a face has for now given up its prescribed flux for a pressure. */
  public boolean isAtPressureLimit(int k) {
    return false;
  }

  /** Sets the state outside a face, for a time in s. */
  protected abstract void setOutside(int k, double[] center, double time);

  /** Whether the state outside follows the one inside, and must be set in every step. */
  protected abstract boolean dependsOnState();

  final void moveTo(StepRates step) {
    for (int k = 0; k < faces.length && (dependOnTime || !isSet || dependsOnState()); k++) {
      int side = load(k);
      double[] center = geometry.faceCentroid(side);
      setOutside(k, center, step.instant());
      for (int i = 0; i < n; i++) {
        Optional<PorousModel.Rate> rate = patches.get(patchOf[k]).inflows().get(i);
        if (rate.isPresent()) {
          double area = geometry.area(side) / (rate.get().isTotal() ? areas[patchOf[k]] : 1);
          inflows[n * k + i] = rate.get().factor() * step.of(rate.get().field(), center) * area;
        }
      }
    }
    isSet = true;
  }
}
