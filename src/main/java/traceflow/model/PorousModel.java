package traceflow.model;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.mesh.Axes;
import traceflow.mesh.MeshOutline;
import traceflow.mesh.Sweep;
import traceflow.physics.Compressibility;
import traceflow.physics.Retention;

/** Flow through rock, with wells. Each {@code origin} gives the file, line and key for messages. */
public sealed interface PorousModel extends Model permits TwoPhaseModel, CompositionalModel {
  Gravity gravity();

  /** The materials. Where two overlap, the later one applies. */
  List<Material> materials();

  List<Fracture> fractures();

  Multipliers multipliers();

  List<? extends Patch> boundaries();

  List<Source> sources();

  List<Well> wells();

  /** The number of conserved components. Each immiscible phase is one. */
  int componentCount();

  /** The formation volume factor of a component that is incompressible, and otherwise 1. */
  default double constantFvf(int component) {
    return 1;
  }

  /**
   * A prescribed inflow of one component.
   *
   * @param field the volumetric rate at reference conditions
   * @param isTotal whether the rate is the total of a boundary or source, and not per m2 or m3 of
   *     it
   * @param factor the amount of the component in one m3 at reference conditions
   */
  record Rate(Field field, boolean isTotal, double factor) {}

  /**
   * A source at a point, or in the cells where a condition holds, with a rate for each component.
   */
  record Source(String origin, Optional<Point> at, Optional<Field> where, List<Rate> rates) {
    public Stream<Field> fields() {
      return Stream.concat(where.stream(), rates.stream().map(Rate::field));
    }
  }

  /** The acceleration in m/s2, with three components. */
  record Gravity(double[] vector, String origin) {
    public boolean isNone() {
      return Arrays.stream(vector).allMatch(g -> g == 0);
    }

    /** In m/s2. */
    public double size() {
      return Math.sqrt(vector[0] * vector[0] + vector[1] * vector[1] + vector[2] * vector[2]);
    }

    /** The unit vector that points down; without gravity, that against z. */
    public double[] direction() {
      return isNone()
          ? new double[] {0, 0, -1}
          : Arrays.stream(vector).map(g -> g / size()).toArray();
    }

    /** How far a point lies below the origin, in m. */
    public double depthOf(double[] point) {
      double[] down = direction();
      return down[0] * point[0] + down[1] * point[1] + down[2] * point[2];
    }

    private Optional<String> misfit(Axes axes) {
      return IntStream.range(0, 3).allMatch(axis -> axes.has(axis) || vector[axis] == 0)
          ? Optional.empty()
          : Optional.of(
              "%s points out of the %dD mesh, which spans %s; for an upright mesh write [%s-9.81], and for a level one leave it out"
                  .formatted(
                      origin, axes.count(), axes.name(), "0, ".repeat(axes.coordinateCount() - 1)));
    }
  }

  /** The dispersivities along the flow and across it, in m. */
  record Dispersivity(double longitudinal, double transverse) {
    public boolean isNone() {
      return longitudinal == 0 && transverse == 0;
    }
  }

  /** A rock that fills the mesh's group of its name, or the cells where a condition holds. */
  record Material(
      String name,
      String origin,
      Optional<Field> where,
      Field porosity,
      Field netToGross,
      Field poreVolumeMultiplier,
      Permeability permeability,
      Retention retention,
      Compressibility compressibility,
      Dispersivity dispersivity) {
    /** A cell's pore volume over its bulk volume. {@code site} is its centroid and origin. */
    public double poreFraction(double[] site) {
      return porosity.at(site, 0) * netToGross.at(site, 0) * poreVolumeMultiplier.at(site, 0);
    }

    /** False if every cell is known to have pores. */
    public boolean mayLackPores() {
      return porosity.mayBeZero() || netToGross.mayBeZero() || poreVolumeMultiplier.mayBeZero();
    }
  }

  /** A set of boundary faces with one condition. */
  interface Patch {
    String name();

    String origin();

    /** The mesh's group of faces, if it differs from the boundary's name. */
    Optional<String> group();

    Optional<Field> where();

    /** The prescribed inflow of each component, where there is one. */
    List<Optional<Rate>> inflows();

    /** The fields that give the state outside, such as a pressure. */
    Stream<Field> outsideFields();

    default Stream<Field> fields() {
      return Stream.concat(
          outsideFields(), inflows().stream().flatMap(Optional::stream).map(Rate::field));
    }
  }

  @Override
  default Stream<Field> timeDependentFields() {
    return Stream.of(
            boundaries().stream().flatMap(Patch::fields),
            sources().stream().flatMap(Source::fields),
            wells().stream().flatMap(Well::fields))
        .flatMap(fields -> fields);
  }

  @Override
  default List<String> meshMismatches(MeshOutline mesh) {
    return Stream.of(
            materials().stream()
                .filter(material -> material.where().isEmpty() && !mesh.regions().names().isEmpty())
                .map(material -> mesh.missingRegionError(material.name(), material.origin())),
            boundaries().stream()
                .filter(boundary -> boundary.where().isEmpty() || boundary.group().isPresent())
                .map(
                    boundary ->
                        mesh.missingBoundaryError(
                            boundary.group().orElse(boundary.name()), boundary.origin())),
            Stream.of(gravity().misfit(mesh.axes())))
        .flatMap(messages -> messages)
        .flatMap(Optional::stream)
        .toList();
  }

  /** An error message if the model does not fit the way in which its mesh is swept. */
  default Optional<String> misfit(Sweep sweep) {
    if (sweep.isAxisymmetric() && gravity().vector()[0] != 0) {
      return Optional.of(
          gravity().origin()
              + " has a part along x, which is the radius of the axisymmetric mesh; let it point along the axis, or leave it out");
    }
    return sweep.isUnit() || fractures().isEmpty()
        ? Optional.empty()
        : Optional.of(
            sweep.origin() + " cannot be combined with fractures; leave it out, or use a 3D mesh");
  }
}
