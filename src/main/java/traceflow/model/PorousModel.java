package traceflow.model;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.mesh.Axes;
import traceflow.mesh.MeshOutline;
import traceflow.physics.Compressibility;
import traceflow.physics.Retention;

/** Flow through rock, with wells. Each {@code origin} gives the file, line and key for messages. */
public sealed interface PorousModel extends Model permits TwoPhaseModel, CompositionalModel {
  Gravity gravity();

  /** The materials. Where two overlap, the later one applies. */
  List<Material> materials();

  List<? extends Patch> boundaries();

  List<Source> sources();

  List<Well> wells();

  /** The number of conserved components. Each immiscible phase is one. */
  int componentCount();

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

    private Optional<String> misfit(Axes axes) {
      return IntStream.range(0, 3).allMatch(axis -> axes.has(axis) || vector[axis] == 0)
          ? Optional.empty()
          : Optional.of(
              "%s points out of the %dD mesh, which spans %s; for an upright mesh write [%s-9.81], and for a level one leave it out"
                  .formatted(
                      origin, axes.count(), axes.name(), "0, ".repeat(axes.coordinateCount() - 1)));
    }
  }

  /** A rock that fills the mesh's group of its name, or the cells where a condition holds. */
  record Material(
      String name,
      String origin,
      Optional<Field> where,
      Field porosity,
      Permeability permeability,
      Retention retention,
      Compressibility compressibility) {}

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
}
